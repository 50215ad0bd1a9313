import { containedJson, editJson, fingerprint } from '../../src/fhir/json-text';
import { read } from './helpers';

async function printOf(members) {
  const { entries } = await read(
    members.startsWith('<')
      ? `<Location xmlns="http://hl7.org/fhir">${members}</Location>`
      : `{"resourceType":"Location",${members}}`,
  );
  return fingerprint(entries[0].json, entries[0].resource);
}

test.each([
  ['"id":"a","name":"b"', ' "name" : "\\u0062", "id":"a"'],
  ['"id":"12345678901234567890"', '"id":12345678901234567890'],
  ['"id":"7","position":{"latitude":2.50}', '"position":{"latitude":"2.50"},"id":7'],
  ['"name":"a"', '"name":"a","_name":{"fhir_comments":["x"]}'],
  ['"alias":["a"]', '"alias":"a"'],
  [
    '"type":{"text":"x"},"position":{"latitude":2.50}',
    '<type><text value="x"/></type><position><latitude value="2.50"/></position>',
  ],
  [
    '"text":{"div":"<div><p>a b</p></div>"}',
    '<text><div xmlns="http://www.w3.org/1999/xhtml">\n <p>a\n b</p></div></text>',
  ],
])('%s has the fingerprint of %s', async (one, other) => {
  expect(await printOf(one)).toMatch(/^[0-9a-f]{32}$/);
  expect(await printOf(one)).toBe(await printOf(other));
});

test.each([
  ['"position":{"latitude":2.5}', '"position":{"latitude":2.50}'],
  ['"position":{"latitude":100}', '"position":{"latitude":1e2}'],
  ['"position":{"latitude":1.0,"longitude":1}', '"position":{"latitude":1,"longitude":1.0}'],
  ['"x":0.12345678901234567891', '"x":0.12345678901234567892'],
  ['"alias":["a","b"]', '"alias":["b","a"]'],
  ['"alias":["a","b"]', '"alias":["ab"]'],
  ['"name":"a b"', '"name":"a  b"'],
])('%s differs from %s', async (one, other) => {
  expect(await printOf(one)).not.toBe(await printOf(other));
});

test('contained resources come with their digits', () => {
  const inner = ['{"resourceType":"Location","x":2.50,"y":"3.0 \\" 4"}', 'null', '{"x":[1e3,-0,7]}'];
  expect(containedJson(`{"contained":[${inner.join()}]}`)).toEqual(inner);
  expect(containedJson(`{"contained":${inner[0]}}`)).toEqual([inner[0]]);
  expect(containedJson('{"name":"contained"}')).toEqual([]);
});

test('an edit leaves the rest as it was', () => {
  const edited = editJson('{"name":"a","x":2.50,"__proto__":{"y":12345678901234567890}}', (resource) => {
    delete resource.name;
    resource.id = 'b';
  });
  expect(edited).toBe('{"x":2.50,"__proto__":{"y":12345678901234567890},"id":"b"}');
});
