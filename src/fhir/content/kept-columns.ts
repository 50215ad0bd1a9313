// The cells of a table of places that no element holds. Each is kept in an extension, with its heading.
import { objectsAt, textAt } from '../elements';
import type { JsonObject } from '../json';

export const KEPT_COLUMN_URL = 'urn:fhirtrace:column';

export interface KeptColumn {
  heading: string;
  value: string;
}

export function isKeptColumn({ url }: JsonObject): boolean {
  return url === KEPT_COLUMN_URL;
}

export function keptColumnsOf(place: JsonObject): KeptColumn[] {
  return objectsAt(place, 'extension')
    .filter(isKeptColumn)
    .map((column) => {
      const [heading = '', value = ''] = objectsAt(column, 'extension').map((part) =>
        textAt(part, 'valueString'),
      );
      return { heading, value };
    });
}

export function keptColumn({ heading, value }: KeptColumn): JsonObject {
  return {
    url: KEPT_COLUMN_URL,
    extension: [
      { url: 'heading', valueString: heading },
      { url: 'value', valueString: value },
    ],
  };
}
