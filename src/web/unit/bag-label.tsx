import type { ReactNode } from 'react';
import { useScope } from '../api/viewer';
import { hrefOf } from '../route';

/** A bag's number in one piece. With the unit's `id`, it leads to that unit's page. */
export function BagLabel({ id, text }: { id?: string | null; text: string | null | undefined }): ReactNode {
  const className = /^\w{5} \d\d \d{6}/.test(text ?? '') ? 'code whole' : 'code';
  return useScope('trace') && id ? (
    <a className={`${className} quiet`} href={hrefOf('unit', { label: id })}>
      {text ?? id}
    </a>
  ) : (
    <span className={className}>{text ?? id}</span>
  );
}
