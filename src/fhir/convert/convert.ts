// Converts a place or an organization of any FHIR version to R4 or R5. An element that the target version lacks is
// carried in a cross-version extension: https://hl7.org/fhir/versions.html#extensions
import { extensionsOf, objectsAt, textAt, valueOf } from '../elements';
import { isObject, isResource, type Json, type JsonObject, listOf, type Resource } from '../json';
import type { Definition } from '../model/definitions';
import { type ElementModel, resourceModelOrGeneric } from '../model/element-model';
import { type FhirVersion, versionSet } from '../model/versions';
import { presentSystem } from './code-systems';
import { MOVES, type ServedVersion } from './moved-elements';

/** HL7 defines no such extensions for DSTU1. */
const NUMBERS: Partial<Record<FhirVersion, string>> = {
  DSTU2: '1.0',
  STU3: '3.0',
  R4: '4.0',
  R5: '5.0',
  'early R6': '6.0',
  R6: '6.0',
};
const CARRIED = /^http:\/\/hl7\.org\/fhir\/([\d.]+)\/StructureDefinition\/extension-([\w.]+)\.(\w+)$/;

/** Changes the resource in place, unless it is in that version already. */
export function convert(resource: Resource, version: ServedVersion): void {
  const model = resourceModelOrGeneric(resource.resourceType);
  if (!isIn(resource, model, version) || carriesElementOf(resource, version))
    new Converter(version).object(resource, model);
}

function carriesElementOf(resource: Resource, version: ServedVersion): boolean {
  return extensionsOf(resource).some(
    (extension) => CARRIED.exec(textAt(extension, 'url') ?? '')?.[1] === NUMBERS[version],
  );
}

function definitionIn(element: ElementModel | undefined, version: FhirVersion): Definition | undefined {
  return element?.definitions.find((definition) => definition.version === version);
}

function modelOf(value: JsonObject, element: ElementModel): ElementModel {
  return element.type === 'Resource' && isResource(value)
    ? resourceModelOrGeneric(value.resourceType)
    : element;
}

/** An element of no version is the sender's own mistake, and says nothing of the version. */
function isIn(object: JsonObject, model: ElementModel, version: ServedVersion): boolean {
  return Object.entries(object).every(([name, value]) => {
    const element = model.child(name.replace(/^_/, ''));
    if (!element) return name !== 'fhir_comments';
    if (definitionIn(element, version)?.repeats !== Array.isArray(value)) return false;
    return listOf(value).every((item) =>
      isObject(item)
        ? isIn(item, modelOf(item, element), version)
        : item === null || !isOfOtherVersion(item, element, version),
    );
  });
}

/** Such as an attachment's size, which is a number in R4 and a text in R5. */
function isOfOtherVersion(primitive: Json, { kindIn }: ElementModel, version: ServedVersion): boolean {
  const versions =
    typeof primitive === 'number' ? kindIn.number : typeof primitive === 'string' ? kindIn.string : 0;
  return versions !== 0 && !(versions & versionSet(version));
}

class Converter {
  private readonly extension = resourceModelOrGeneric('').child('extension');

  constructor(private readonly version: ServedVersion) {}

  object(object: JsonObject, model: ElementModel): void {
    const { type = '', path = '' } = definitionIn(model, this.version) ?? model.definitions[0] ?? {};
    this.restoreCarried(object, model);
    MOVES[this.version][type]?.(object);
    if (typeof object.system === 'string') object.system = presentSystem(object.system);
    if (typeof object.div === 'string')
      object.div = object.div.replace(/^\s*<div(?![^>]*xmlns=)/, '<div xmlns="http://www.w3.org/1999/xhtml"');
    delete object.fhir_comments;
    const carried = Object.keys(object).flatMap((name) => this.member(object, name, model, path));
    if (carried.length > 0) object.extension = [...listOf(object.extension), ...carried];
  }

  /** Fits one member to the version. Returns the extensions that carry what does not fit. */
  private member(object: JsonObject, name: string, model: ElementModel, path: string): JsonObject[] {
    const element = model.child(name.replace(/^_/, ''));
    if (!element) return [];
    const definition = definitionIn(element, this.version);
    const items = listOf(object[name]);
    const room = !definition ? 0 : definition.repeats ? items.length : 1;
    const kept = items
      .slice(0, room)
      .map((item) => (name.startsWith('_') ? this.twin(item, element) : this.value(item, element)));
    if (kept.every((item) => item === null)) delete object[name];
    else object[name] = definition?.repeats ? kept : kept[0];
    if (name.startsWith('_')) return [];
    const { version = 'R5' } = element.definitions.find(({ repeats }) => repeats || room === 0) ?? {};
    const owner = definitionIn(model, version)?.path ?? path;
    const start = NUMBERS[version]
      ? `http://hl7.org/fhir/${NUMBERS[version]}/StructureDefinition/extension-`
      : 'urn:fhirtrace:dstu1:';
    const url = `${start}${owner}.${element.choice ?? name}`;
    // An extension's value of a type that the version lacks becomes its parts.
    if (path === 'Extension' && element.choice)
      return items.slice(room).flatMap((item) => this.parts(item, element, version));
    return items.slice(room).map((item) => this.carry(url, item, element, version));
  }

  private value(item: Json, element: ElementModel): Json {
    if (!isObject(item)) {
      if (!isOfOtherVersion(item, element, this.version)) return item;
      const type = definitionIn(element, this.version)?.type;
      return typeof item === 'number'
        ? String(item)
        : type === 'CodeableConcept'
          ? { coding: [{ code: item }] }
          : Number(item);
    }
    const type = definitionIn(element, this.version)?.type;
    const value =
      type === 'CodeableConcept' && 'code' in item
        ? { coding: [item] }
        : (type === 'Coding' && objectsAt(item, 'coding')[0]) || item;
    this.object(value, modelOf(value, element));
    return value;
  }

  /** The `_name` beside a primitive. In DSTU2 it often holds only a comment. */
  private twin(item: Json, element: ElementModel): Json {
    if (!isObject(item)) return null;
    this.object(item, element);
    return Object.keys(item).length > 0 ? item : null;
  }

  private carry(url: string, item: Json, element: ElementModel, from: FhirVersion): JsonObject {
    const name = `value${(definitionIn(element, from)?.type ?? element.type).replace(/^./, (first) => first.toUpperCase())}`;
    const holder = this.extension?.child(name);
    if (holder && definitionIn(holder, this.version)) return { url, [name]: this.value(item, holder) };
    return isObject(item)
      ? { url, extension: this.parts(item, element, from) }
      : { url, valueString: textAt({ item }, 'item') };
  }

  private parts(item: Json, element: ElementModel, from: FhirVersion): JsonObject[] {
    if (!isObject(item)) return [this.carry('value', item, element, from)];
    return Object.entries(item).flatMap(([name, value]) => {
      const child = element.child(name);
      if (name === 'extension') return listOf(value).filter(isObject);
      if (!child) return [];
      return listOf(value).map((each, index) => {
        const part = this.carry(child.choice ?? name, each, child, from);
        const twin = listOf(item[`_${name}`])[index];
        return twin ? { ...part, [`_${Object.keys(part).at(-1)}`]: twin } : part;
      });
    });
  }

  /** Turns the extensions that carry an element of the target version back into that element. */
  private restoreCarried(object: JsonObject, model: ElementModel): void {
    const others = listOf(object.extension).filter((extension) => {
      const [, number, owner, name = ''] = CARRIED.exec(textAt(extension, 'url') ?? '') ?? [];
      return !(
        number === NUMBERS[this.version] &&
        owner === definitionIn(model, this.version)?.path &&
        isObject(extension) &&
        this.restore(object, model, name, extension)
      );
    });
    if (others.length > 0) object.extension = others;
    else delete object.extension;
  }

  private restore(object: JsonObject, model: ElementModel, name: string, extension: JsonObject): boolean {
    const form =
      Object.keys(extension)
        .find((member) => member.startsWith('value'))
        ?.slice('value'.length) ?? '';
    const member = model.child(name) ? name : name + form;
    const element = model.child(member);
    const definition = definitionIn(element, this.version);
    if (!element || !definition || (!definition.repeats && member in object)) return false;
    if (form && form.toLowerCase() !== definition.type.toLowerCase()) return false;
    const whole: JsonObject = {};
    const unknown = extensionsOf(extension).filter(
      (part) => !this.restore(whole, element, textAt(part, 'url') ?? '', part),
    );
    if (unknown.length > 0) whole.extension = unknown;
    const value = form ? valueOf(extension) : whole;
    object[member] = definition.repeats ? [...listOf(object[member]), value] : value;
    return true;
  }
}
