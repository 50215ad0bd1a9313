import { type ReactNode, useState } from 'react';

interface DateFieldProps {
  label: string;
  value: string | undefined;
  type?: 'date' | 'month';
  onChange: (date: string | undefined) => void;
}

/** Reports only whole dates: while 2026 is being typed, the field passes through the years 2, 20 and 202. */
export function DateField({ label, value = '', type = 'date', onChange }: DateFieldProps): ReactNode {
  const [draft, setDraft] = useState({ of: value, text: value });
  if (draft.of !== value) setDraft({ of: value, text: value });
  return (
    <label>
      {label}
      <input
        type={type}
        min={type === 'date' ? '1000-01-01' : '1000-01'}
        max={type === 'date' ? '9999-12-31' : '9999-12'}
        // Some browsers have no field for a month, and show one for text.
        pattern="\d{4}-\d\d"
        // Half a date filters nothing, so the field goes back to the one that does.
        onBlur={({ target }) => {
          if (target.validity.valid && target.value === value) return;
          if (!target.validity.valid) target.value = value;
          setDraft({ of: value, text: target.value });
        }}
        value={draft.text}
        onChange={({ target }) => {
          setDraft({ of: value, text: target.value });
          if (target.validity.valid) onChange(target.value || undefined);
        }}
      />
    </label>
  );
}
