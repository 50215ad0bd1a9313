import { type ChangeEvent, type ReactNode, useId, useRef, useState } from 'react';
import { useViewer } from '../api/viewer';
import { useSourceNames } from '../places/source-choice';
import { Downloads } from './downloads';
import { chosenItems, droppedItems, type UploadItem } from './upload-items';
import type { ImportOptions } from './upload';
import type { Uploads } from './use-uploads';

export function ImportForm({
  source,
  onFiles,
}: {
  source: string | undefined;
  onFiles: Uploads['add'];
}): ReactNode {
  const [first, ...others] = useViewer().sources ?? [];
  const [options, setOptions] = useState<ImportOptions>({
    source: source ?? (others.length === 0 ? first : undefined) ?? '',
    strict: false,
    dryRun: false,
  });
  const [hovered, setHovered] = useState(false);
  const folderInput = useRef<HTMLInputElement>(null);
  const [known, listId, typed] = [useSourceNames(), useId(), options.source.trim()];
  const meant =
    known.find(({ name }) => name === typed) ?? known.find(({ displayName }) => displayName === typed);
  const send = (items: UploadItem[]): void => onFiles(items, { ...options, source: meant?.name ?? typed });
  const sendChosen = ({ target }: ChangeEvent<HTMLInputElement>): void => {
    send(chosenItems([...(target.files ?? [])]));
    // The input is cleared, or choosing the same file again after mending it would fire no change event.
    target.value = '';
  };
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
    <div className="stack">
      <div className="row">
        {source === undefined && (
          <label>
            Source
            <input
              placeholder="default"
              list={listId}
              value={options.source}
              onChange={({ target }) => setOptions({ ...options, source: target.value })}
            />
            <datalist id={listId}>
              {known.map(({ name, displayName }) => (
                <option key={name} value={displayName ?? name} />
              ))}
            </datalist>
          </label>
        )}
        {checkbox('dryRun', 'Dry run: store nothing')}
        {checkbox('strict', 'Strict: reject what breaks its profile')}
      </div>
      <p className="muted">
        {source === undefined && (
          <>
            Name the source first, and give each sender its own: two hospitals can both have a{' '}
            <code>Patient/1</code>.{' '}
          </>
        )}
        Importing the same file twice changes nothing.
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
          send(droppedItems(event.dataTransfer));
        }}
      >
        <strong>Drop files here, or choose them</strong>
        <span className="muted">FHIR, Excel, CSV or GeoJSON, plain or compressed, or a folder of them</span>
        <input type="file" multiple onChange={sendChosen} />
      </label>
      <p>
        <button className="link" onClick={() => folderInput.current?.click()}>
          Choose a folder instead
        </button>
        <input ref={folderInput} type="file" hidden {...{ webkitdirectory: '' }} onChange={sendChosen} />
      </p>
      <p className="muted">Empty tables, for a sender who has none:</p>
      <Downloads route="/template" tables={['units', 'places', 'organizations']} />
    </div>
  );
}
