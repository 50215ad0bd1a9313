import { type ReactNode, useState } from 'react';
import { useScans } from './use-scans';

interface ScanBoxProps {
  label: string;
  placeholder: string;
  action: string;
  autoFocus?: boolean;
  onText: (text: string) => void;
  children?: ReactNode;
}

/** A box for a typed or scanned text. It also gets the scans that are made while the focus is elsewhere. */
export function ScanBox({
  label,
  placeholder,
  action,
  autoFocus,
  onText,
  children,
}: ScanBoxProps): ReactNode {
  const [text, setText] = useState('');
  useScans((scanned) => onText(scanned.trim()));
  return (
    <form
      className="row start"
      onSubmit={(event) => {
        event.preventDefault();
        // The box is emptied at once, or the next scan would be appended to this text.
        setText('');
        if (text.trim()) onText(text.trim());
      }}
    >
      <label className="grow">
        {label}
        <input
          data-scans
          autoFocus={autoFocus}
          autoComplete="off"
          autoCapitalize="off"
          spellCheck={false}
          placeholder={placeholder}
          value={text}
          onChange={({ target }) => setText(target.value)}
        />
      </label>
      {children}
      <button className="primary">{action}</button>
    </form>
  );
}
