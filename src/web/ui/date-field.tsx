import { type ReactNode, useState } from 'react';

interface DateFieldProps {
  label: string;
  value: string | undefined;
  onChange: (date: string | undefined) => void;
}

/** Reports only whole dates: while 2026 is being typed, the field passes through the years 2, 20 and 202. */
export function DateField({ label, value = '', onChange }: DateFieldProps): ReactNode {
  const [draft, setDraft] = useState({ of: value, text: value });
  if (draft.of !== value) setDraft({ of: value, text: value });
  return (
    <label>
      {label}
      <input
        type="date"
        min="1000-01-01"
        max="9999-12-31"
        value={draft.text}
        onChange={({ target }) => {
          setDraft({ of: value, text: target.value });
          if (target.validity.valid) onChange(target.value || undefined);
        }}
      />
    </label>
  );
}
