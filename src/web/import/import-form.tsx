import { type ReactNode, useState } from 'react';
import type { ImportOptions } from './upload';
import type { Uploads } from './use-uploads';

export function ImportForm({ onFiles }: { onFiles: Uploads['add'] }): ReactNode {
  const [options, setOptions] = useState<ImportOptions>({ source: '', strict: false, dryRun: false });
  const [hovered, setHovered] = useState(false);
  const send = (files: FileList | null): void =>
    onFiles([...(files ?? [])], { ...options, source: options.source.trim() });
  const checkbox = (name: 'strict' | 'dryRun', label: string): ReactNode => (
    <label className="check">
      <input
        type="checkbox"
        checked={options[name]}
        onChange={({ target }) => setOptions({ ...options, [name]: target.checked })}
      />
      {label}
    </label>
  );
  return (
    <div className="card stack">
      <div className="row">
        <label>
          Source
          <input
            placeholder="default"
            value={options.source}
            onChange={({ target }) => setOptions({ ...options, source: target.value })}
          />
        </label>
        {checkbox('dryRun', 'Dry run: store nothing')}
        {checkbox('strict', 'Strict: reject what breaks its profile')}
      </div>
      <p className="muted">
        Name the source first, and give each sender its own: two hospitals can both have a{' '}
        <code>Patient/1</code>.
      </p>
      <label
        className={hovered ? 'drop hovered' : 'drop'}
        onDragOver={(event) => {
          event.preventDefault();
          setHovered(true);
        }}
        onDragLeave={() => setHovered(false)}
        onDrop={(event) => {
          event.preventDefault();
          setHovered(false);
          send(event.dataTransfer.files);
        }}
      >
        <strong>Drop files here, or choose them</strong>
        <span className="muted">JSON, NDJSON or XML, plain or compressed</span>
        <input
          type="file"
          multiple
          onChange={({ target }) => {
            send(target.files);
            // Or the same file, once mended, could not be chosen again.
            target.value = '';
          }}
        />
      </label>
    </div>
  );
}
