import { PRODUCT_TYPES } from '../fhir/content/product';
import { objectsAt, textAt, valuesAt } from '../fhir/elements';
import { isObject, type Json, type JsonObject, type Resource } from '../fhir/json';
import { canonicalSystem, DONATION_SYSTEM, UNIT_SYSTEM } from '../fhir/tokens';
import { fitsIndex } from './keys';
import { ANY_TYPE, kindOf, type LinkRule } from './kinds';
import { referenceIn, type Scope, targetOf } from './references';

export interface Link {
  type: string;
  /** The key of a resource, of an indirect reference or of an identifier. */
  to: string;
  /** The place in a repeating element. */
  part?: number | undefined;
  /** For `partOf`: when it held. */
  from?: number | undefined;
  until?: number | undefined;
  /** The reference's text, for an export to replace. */
  written?: string | undefined;
}

export interface Links {
  links: Link[];
  /** Edges that the resource states in a way that cannot be followed. */
  unusable: string[];
}

export function linksOf(resource: Resource, type: string, scope: Scope): Links {
  const found: Links = { links: [], unusable: [] };
  const followed = new Set<JsonObject>();
  for (const rule of kindOf(type)?.links ?? []) {
    const holders = rule.within ? objectsAt(resource, rule.within) : [resource];
    holders.forEach((holder, part) => {
      (typeof rule.from === 'function' ? rule.from(holder) : valuesAt(holder, ...rule.from)).forEach(
        (element, index) => {
          // Some senders write a reference as its bare text.
          const reference =
            typeof element === 'string' ? { reference: element } : isObject(element) && referenceIn(element);
          const place = rule.within ? part : rule.ordered ? index : undefined;
          if (reference && follow(reference, rule, scope, place, found)) followed.add(reference);
        },
      );
    });
  }
  if (type === 'Procedure') found.links.push(...mentionsOf(resource, followed, scope));
  return found;
}

function follow(
  reference: JsonObject,
  rule: LinkRule,
  scope: Scope,
  part: number | undefined,
  found: Links,
): boolean {
  const { key, type, written } = targetOf(reference, rule.to[0] ?? ANY_TYPE, scope);
  if (key && fitsIndex(key) && (!type || rule.to.includes(type))) {
    found.links.push({ type: rule.edge, to: key, part, written });
    return true;
  }
  const named = !key && typeof reference.reference === 'string';
  const isOtherThing =
    type !== undefined &&
    (rule.to.includes(type) ? named : rule.ignores === 'others' || rule.ignores?.includes(type));
  if (!isOtherThing && !found.unusable.includes(rule.edge)) found.unusable.push(rule.edge);
  return false;
}

const NO_REFERENCES = new Set(['text', 'meta', 'code', 'coding', 'contained']);

/** Any other way in which a Procedure points at a product. Dropping these would lose recipients. */
function mentionsOf(procedure: Resource, followed: Set<JsonObject>, scope: Scope): Link[] {
  const mentions: Link[] = [];
  function mention(reference: JsonObject, inExtension: boolean): void {
    const system = canonicalSystem(textAt(reference, 'identifier.system') ?? '');
    const onLabel = system === DONATION_SYSTEM || system === UNIT_SYSTEM;
    const { key, type, written } = targetOf(
      reference,
      onLabel ? 'BiologicallyDerivedProduct' : ANY_TYPE,
      scope,
    );
    const mayBeProduct = type
      ? type === PRODUCT_TYPES[0] || (inExtension && PRODUCT_TYPES.includes(type))
      : inExtension || onLabel;
    if (key && mayBeProduct) mentions.push({ type: 'MENTIONS', to: key, written });
  }
  function visit(value: Json | undefined, name: string, inExtension: boolean): void {
    if (Array.isArray(value)) return value.forEach((item) => visit(item, name, inExtension));
    if (
      typeof value === 'string' &&
      name.startsWith('value') &&
      /BiologicallyDerivedProduct[/?]/.test(value)
    ) {
      return mention({ reference: value }, inExtension);
    }
    if (!isObject(value) || followed.has(value)) return;
    if (typeof value.reference === 'string' || (isObject(value.identifier) && value !== procedure))
      mention(value, inExtension);
    else if (/^(valueI|i)dentifier$/.test(name)) mention({ identifier: value }, inExtension);
    for (const child of Object.keys(value)) {
      if (NO_REFERENCES.has(child) || (child === 'identifier' && value !== procedure)) continue;
      visit(value[child], child, inExtension || /^(modifierE|e)xtension$/.test(child));
    }
  }
  visit(procedure, '', false);
  const isFollowed = (id: string): boolean => [...followed].some(({ reference }) => reference === id);
  for (const contained of objectsAt(procedure, 'contained')) {
    const id = `#${textAt(contained, 'id')}`;
    if (!isFollowed(id)) mention({ reference: id }, true);
  }
  return mentions;
}
