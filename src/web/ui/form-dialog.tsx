import { type KeyboardEvent, type ReactNode, useEffect, useId, useState } from 'react';
import { Failure } from './states';

interface FormDialogProps {
  title: string;
  /** The label of the button that confirms. */
  action: string;
  ready: boolean;
  error: Error | null;
  onConfirm: () => void;
  onClose: () => void;
  children: ReactNode;
}

export function showModal(dialog: HTMLDialogElement | null): void {
  dialog?.showModal();
}

/** A modal dialog that ends in Cancel and one action. Enter in a field takes that action. */
export function FormDialog({
  title,
  action,
  ready,
  error,
  onConfirm,
  onClose,
  children,
}: FormDialogProps): ReactNode {
  const heading = useId();
  // A browser gives the focus back when a dialog is closed, but not when it is taken off the page.
  const [opener] = useState(document.activeElement);
  useEffect(() => () => void (opener instanceof HTMLElement && opener.focus()), [opener]);
  function onKeyDown(event: KeyboardEvent): void {
    const { key, target, defaultPrevented } = event;
    if (key !== 'Enter' || defaultPrevented || !(target instanceof HTMLInputElement) || target.form) return;
    event.preventDefault();
    if (ready) onConfirm();
  }
  return (
    <dialog
      ref={showModal}
      className="card stack"
      aria-labelledby={heading}
      onClose={onClose}
      onKeyDown={onKeyDown}
    >
      <h2 id={heading}>{title}</h2>
      {children}
      {error && <Failure error={error} />}
      <form method="dialog" className="row end">
        <button>Cancel</button>
        <button type="button" className="primary" disabled={!ready} onClick={onConfirm}>
          {action}
        </button>
      </form>
    </dialog>
  );
}
