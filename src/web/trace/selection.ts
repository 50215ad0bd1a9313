import { amendRoute } from '../route';

export const LINEAGE_ID = 'lineage';

export function select(id: string | undefined): void {
  amendRoute({ select: id }, 'replace');
}

/** The focus goes along with the view, so that a keyboard reaches the details next. */
export function goTo(elementId: string): void {
  const element = document.getElementById(elementId);
  element?.focus({ preventScroll: true });
  element?.scrollIntoView();
}

export function showInLineage(id: string): void {
  select(id);
  goTo(LINEAGE_ID);
}
