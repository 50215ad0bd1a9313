// The keeper, the source and old workbooks change the same records, and nobody's change is lost in silence.
import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import { random, range } from '../support/fhir';
import { freshSource, useService } from '../support/service';
import { csv, issueCodes, postTable } from '../support/tables';

const service = useService();
type Row = Record<string, string>;
const FIELDS = ['Name', 'Phone', 'Status', 'Parent id', 'Beds'];

class Registry {
  readonly source = freshSource();
  readonly type: string;
  readonly name: string;

  constructor(readonly table = 'places') {
    [this.type, this.name] =
      table === 'places' ? ['Location', 'Name'] : ['Organization', 'Organization name'];
  }

  id(code: string) {
    return `${this.source}/${this.type}/${code}`;
  }

  list(rows: Row[]) {
    const named = rows.map(({ Name, ...rest }) => ({ ...rest, [this.name]: Name }));
    return postTable(service, this.source, stringify(named, { header: true }));
  }

  async exported(): Promise<Row[]> {
    const text = await (
      await fetch(`${service.url}/export?table=${this.table}&format=csv&source=${this.source}`)
    ).text();
    return parse<Row>(text, { columns: true, bom: true }).map((row) => ({ ...row, Name: row[this.name] }));
  }

  /** Without a source, as when it is dropped on the console. */
  async giveBack(rows: Row[]) {
    const named = rows.map(({ Name, ...rest }) =>
      this.table === 'places' ? Object.assign({ Id: '', Name }, rest) : { ...rest, [this.name]: Name },
    );
    return (
      await fetch(`${service.url}/import`, { method: 'POST', body: stringify(named, { header: true }) })
    ).json();
  }

  async edit(code: string, field: string, value: string) {
    const status = this.table === 'places' ? { status: value.toUpperCase() } : { active: value === 'active' };
    const input = {
      Name: { name: value },
      Phone: { phone: value },
      Status: status,
      'Parent id': { partOf: this.id(value) },
    }[field];
    const { userErrors } = await service.get(
      `mutation($input: ${this.type}Input!) { update${this.type}(id: "${this.id(code)}", input: $input) { userErrors { code } } }`,
      { input },
    );
    expect(userErrors).toEqual([]);
  }

  async conflicts(): Promise<any[]> {
    return (
      await service.get(
        `{ dataQuality(source: "${this.source}", code: "EDIT_REPLACED") { nodes { id resourceIds conflict { element lost present } } } }`,
      )
    ).nodes;
  }

  restore({ id, resourceIds }: any) {
    return service.get(`mutation { restoreLostValue(id: "${resourceIds[0]}", finding: "${id}") { code } }`);
  }

  async row(code: string) {
    return (await this.exported()).find(({ Id }) => Id === code)!;
  }
}

const area = (Id: string): Row => ({ Id, Name: Id, Phone: '', Status: 'active', 'Parent id': '', Beds: '' });
const clinic = (Id: string, more = {}): Row => ({
  ...area(Id),
  Name: `Clinic ${Id}`,
  Phone: '555',
  'Parent id': 'A1',
  Beds: '1',
  ...more,
});
const AREAS = ['A1', 'A2', 'A3', 'A4'].map(area);
const changed = (rows: Row[], Id: string, change: Row) =>
  rows.map((row) => (row.Id === Id ? { ...row, ...change } : row));

describe.each(['places', 'organizations'])('%s', (table) => {
  test.each([1, 2])(
    'edits, newer lists and old workbooks in the random order %i lose nothing without a finding',
    async (seed) => {
      const [registry, dice, codes] = [new Registry(table), random(seed), ['C1', 'C2']];
      let list = [...AREAS, ...codes.map((code) => clinic(code))];
      await registry.list(list);
      const truth = Object.fromEntries(codes.map((code) => [code, clinic(code)]));
      const [workbooks, applied] = [[await registry.exported()], new Set<string>()];
      const elements = {
        Name: 'name',
        Phone: 'phone',
        Status: 'status',
        'Parent id': 'parent',
        Beds: 'Beds',
      };
      for (const step of range(30)) {
        const [code, door] = [dice.pick(codes), dice.pick(['edit', 'list', 'workbook'])];
        const field = dice.pick(door === 'edit' ? FIELDS.slice(0, -1) : FIELDS);
        const value =
          field === 'Status'
            ? dice.pick(['active', 'inactive'])
            : field === 'Parent id'
              ? dice.pick(AREAS).Id
              : `v${step}`;
        const [before, workbook] = [truth[code][field], dice.pick(workbooks)];
        const base =
          door === 'edit'
            ? before
            : (door === 'list' ? list : workbook).find(({ Id }) => Id === code)![field];
        if (door === 'edit') await registry.edit(code, field, value);
        else if (door === 'list') await registry.list((list = changed(list, code, { [field]: value })));
        else await registry.giveBack(changed(workbook, code, { [field]: value }));
        // A workbook that repeats its own change leaves what was decided since.
        const change = [code, field, base, value].join();
        const isRepeat = door === 'workbook' && applied.has(change) && before !== base;
        if (door === 'workbook' && value !== before && !isRepeat) applied.add(change);
        if (value !== base && !isRepeat) truth[code][field] = value;
        workbooks.push(await registry.exported());
        expect([step, door, workbooks.at(-1)!.filter(({ Id }) => codes.includes(Id))]).toMatchObject([
          step,
          door,
          Object.values(truth),
        ]);
        if (isRepeat || value === base || before === base || before === value) continue;
        const finding = (await registry.conflicts()).find(
          ({ resourceIds, conflict }) =>
            resourceIds[0] === registry.id(code) &&
            conflict.element === elements[field] &&
            conflict.lost === before,
        );
        expect([step, door, finding?.conflict.present]).toEqual([step, door, value]);
        if (dice.pick([true, false])) continue;
        expect(await registry.restore(finding)).toEqual([]);
        truth[code][field] = before;
      }
    },
  );

  test('a merge keeps its codes when the source changes the kept one, is in its history, and can be undone', async () => {
    const registry = new Registry(table);
    await registry.list([...AREAS, clinic('C1'), clinic('C2')]);
    const [keep, remove, { type }] = [registry.id('C1'), registry.id('C2'), registry];
    const read = () =>
      service.get(
        `{ ${type.toLowerCase()}(id: "${keep}") { aliases identifiers { value } versions { nodes { mergedFrom } } } }`,
      );
    await service.get(`mutation { merge${type}s(keep: "${keep}", remove: "${remove}") { id } }`);
    await registry.list([...AREAS, clinic('C1', { Phone: '777' }), clinic('C2')]);
    expect(await read()).toEqual({
      aliases: ['Clinic C2'],
      identifiers: [{ value: 'C2' }, { value: 'C1' }],
      versions: { nodes: [{ mergedFrom: null }, { mergedFrom: 'Clinic C2' }, { mergedFrom: null }] },
    });
    await service.get(`mutation { unmerge${type}(id: "${remove}") { id } }`);
    expect([await read(), await registry.row('C1'), await registry.row('C2')]).toMatchObject([
      { aliases: [], identifiers: [{ value: 'C1' }] },
      { Phone: '777' },
      { Name: 'Clinic C2' },
    ]);
  });
});

test('a deletion on one side and a change on the other can be put back', async () => {
  const registry = new Registry();
  await registry.list([...AREAS, clinic('C1'), clinic('C2')]);
  await registry.edit('C1', 'Name', 'Ours');
  await service.get(`mutation { deleteLocation(id: "${registry.id('C2')}") { id } }`);
  await registry.list([...AREAS, clinic('C2', { Phone: '777' })]);
  await postTable(
    service,
    registry.source,
    JSON.stringify({
      resourceType: 'Bundle',
      type: 'batch',
      entry: [{ request: { method: 'DELETE', url: 'Location/C1' } }],
    }),
  );
  const findings = await registry.conflicts();
  expect(findings.map(({ conflict }) => [conflict.lost, conflict.present])).toEqual([
    ['Ours', 'deleted'],
    ['deleted', 'Clinic C2'],
  ]);
  for (const finding of findings) await registry.restore(finding);
  expect([(await registry.row('C1')).Name, await registry.row('C2'), await registry.conflicts()]).toEqual([
    'Ours',
    undefined,
    [],
  ]);
});

test('withdrawing a list takes back its changes, and leaves the edit', async () => {
  const registry = new Registry();
  await registry.list([...AREAS, clinic('C1')]);
  await registry.edit('C1', 'Name', 'Ours');
  const { importId } = await registry.list([...AREAS, clinic('C1', { Phone: '777' })]);
  await withdraw(importId);
  expect(await registry.row('C1')).toMatchObject({ Name: 'Ours', Phone: '555' });
});

test('a list or an export that would close a loop through an edited place loses only that row', async () => {
  const registry = new Registry();
  await registry.list([...AREAS, clinic('C1')]);
  await registry.edit('A1', 'Name', 'Ours');
  const looping = (rows: Row[]) => changed(rows, 'A1', { 'Parent id': 'C1' });
  for (const report of [
    await registry.list(looping(AREAS)),
    await registry.giveBack(looping(await registry.exported())),
  ])
    expect([report.rejected, issueCodes(report)]).toEqual([1, expect.arrayContaining(['HIERARCHY_LOOP'])]);
});

const withdraw = (importId: string) =>
  service.get(`mutation { withdrawImport(id: "${importId}", reason: "Wrong file") { updated } }`);

test('what a withdrawn file said also leaves the edits and lists that came after it', async () => {
  const registry = new Registry();
  await registry.list([...AREAS, clinic('C1'), clinic('C2')]);
  const moved = await registry.giveBack(changed(await registry.exported(), 'C2', { 'Parent id': 'A3' }));
  const wrong = await registry.list([...AREAS, clinic('C1', { 'Parent id': 'A2' }), clinic('C2')]);
  await registry.giveBack(await registry.exported());
  await registry.edit('C1', 'Name', 'Ours');
  await registry.list([...AREAS, clinic('C2', { Phone: '777' })]);
  for (const { importId } of [moved, wrong]) await withdraw(importId);
  expect([await registry.row('C1'), await registry.row('C2')]).toMatchObject([
    { Name: 'Ours', 'Parent id': 'A1' },
    { Phone: '777', 'Parent id': 'A1' },
  ]);
  await registry.list([...AREAS, clinic('C1', { Phone: '888' })]);
  expect([await registry.row('C1'), await registry.conflicts()]).toMatchObject([
    { Name: 'Ours', Phone: '888' },
    [],
  ]);
});

test('undoing a merge is a merge of three too', async () => {
  const registry = new Registry();
  await registry.list([...AREAS, clinic('C1'), clinic('C2')]);
  await registry.edit('C2', 'Phone', '666');
  await registry.edit('C2', 'Name', 'Ours');
  await service.get(
    `mutation { mergeLocations(keep: "${registry.id('C1')}", remove: "${registry.id('C2')}") { id } }`,
  );
  await registry.list([...AREAS, clinic('C2', { Phone: '777' })]);
  await service.get(`mutation { unmergeLocation(id: "${registry.id('C2')}") { id } }`);
  expect([await registry.row('C2'), await registry.conflicts()]).toMatchObject([
    { Name: 'Ours', Phone: '777' },
    [{ conflict: { lost: '666', present: '777' } }],
  ]);
});

describe('an export', () => {
  test('that is sent again leaves what was edited in between', async () => {
    const registry = new Registry();
    await registry.list([...AREAS, clinic('C1')]);
    const rows = changed(await registry.exported(), 'C1', { Name: 'First' });
    await registry.giveBack(rows);
    await registry.edit('C1', 'Name', 'Second');
    await registry.giveBack(changed(rows, 'C1', { Phone: '777' }));
    expect([await registry.row('C1'), await registry.conflicts()]).toMatchObject([
      { Name: 'Second', Phone: '777' },
      [],
    ]);
  });

  test('keeps a copy in another source up to date', async () => {
    const [registry, copy] = [new Registry(), new Registry()];
    for (const Phone of ['555', '777']) {
      await registry.list([...AREAS, clinic('C1', { Phone })]);
      await postTable(service, copy.source, stringify(await registry.exported(), { header: true }));
      expect(await copy.row('C1')).toMatchObject({ Phone });
    }
  });

  test('is not changed by what a spreadsheet makes of its cells', async () => {
    const registry = new Registry();
    const saved = {
      '1.10': '1.1',
      '12E3': '1.20E+04',
      '007': '7',
      '2020-01-05': '05/01/2020',
      '3-12': '12-Mar',
      '123456789012': '1.23457E+11',
    };
    await registry.list([
      ...AREAS,
      ...Object.keys(saved).map((text) => clinic(text, { Name: text, Beds: text })),
    ]);
    const rows = (await registry.exported()).map((row) =>
      Object.fromEntries(Object.entries(row).map(([name, cell]) => [name, saved[cell] ?? cell])),
    );
    expect(await registry.giveBack(rows)).toMatchObject({ created: 0, updated: 0, rejected: 0 });
    expect((await registry.giveBack(changed(rows, '7', { Beds: '1.10' }))).updated).toBe(1);
  });

  test('takes a parent by its name, also for a new row, and refuses one that fits none or several', async () => {
    const registry = new Registry();
    await registry.list([
      ...changed(AREAS, 'A4', { Name: 'A3' }),
      ...['C1', 'C2', 'C3'].map((code) => clinic(code)),
    ]);
    let rows = await registry.exported();
    for (const [code, name] of [
      ['C1', 'a2'],
      ['C2', 'A3'],
      ['C3', 'Nowhere'],
    ])
      rows = changed(rows, code, { 'Part of (its name)': name });
    const report = await registry.giveBack([...rows, { Id: 'C9', Name: 'New', 'Part of (its name)': 'A2' }]);
    expect(
      report.issues
        .filter(({ code }) => code === 'BAD_ROW')
        .map(({ message }) => message.slice(0, 10))
        .sort(),
    ).toEqual(['No row has', 'Several ro']);
    expect([await registry.row('C1'), await registry.row('C9')]).toMatchObject([
      { 'Parent id': 'A2' },
      { 'Parent id': 'A2' },
    ]);
  });
});

describe('a list', () => {
  const find = async (source: string, text: string) =>
    (
      await service.get(
        `query($text: String) { locations(filter: {source: "${source}", text: $text}) { nodes { name } } }`,
        { text },
      )
    ).nodes.map(({ name }) => name);
  const compare = async (source: string, body: string) =>
    (await fetch(`${service.url}/compare?source=${source}`, { method: 'POST', body })).json();
  const facilities = (county: string, ...more: string[]) =>
    csv(
      'Facility code,Facility name,County,Payam,Deleted,Alternate Names,Owner',
      `1,Abara PHCU,${county},Pageri,0,"Old Market, Abbara",Diocese`,
      `2,Abu Shaka PHCC,${county},Nimule,1,,`,
      ...more,
    );

  test.each([
    [
      'CNES,Nome Fantasia,Município,UF,CO_CEP,NU_LATITUDE,NU_LONGITUDE',
      '2077485,Posto Central,Santos,SP,11010-001,-23.9,-46.3',
      '2078015,Posto Central,Santos,SP,11015-002,-23.8,-46.2',
      '2077485',
    ],
    [
      'Provider ID,Hospital Name,Address,City,State,ZIP Code',
      '010001,Mercy,1 Elm St,Dothan,AL,36301',
      '010005,Mercy,9 Oak St,Boaz,AL,35957',
      '010001',
    ],
  ])('with the headings %s is known by its codes, in any order', async (headings, first, second, code) => {
    const source = freshSource();
    expect(issueCodes(await postTable(service, source, csv(headings, first, second))).join()).not.toContain(
      'REPEATED_NAME',
    );
    expect(await postTable(service, source, csv(headings, second, first))).toMatchObject({
      created: 0,
      updated: 0,
    });
    const { address } = await service.get(
      `{ location(id: "${source}/Location/${code}") { address { city state postalCode } } }`,
    );
    expect(Object.values(address).map((part) => first.split(',').includes(part as string))).toEqual([
      true,
      true,
      true,
    ]);
  });

  test('gets its levels from columns that nest, asks between two codes, and keeps the ids of a source that had none', async () => {
    const rows = (more: (at: number) => string) =>
      range(40).map((at) => `Clinic ${at},Upper ${'ab'[at % 2]},Lower ${'abcdefgh'[at % 8]},1,2,${more(at)}`);
    const [source, old] = [freshSource(), freshSource()];
    await postTable(service, source, csv('Name,Oblast,Raion,Lat,Long,EDRPOU', ...rows((at) => `X${at * 7}`)));
    expect((await service.get(`{ location(id: "${source}/Location/X7") { path } }`)).path).toBe(
      'Upper b > Lower b > Clinic 1',
    );
    const doubtful = await postTable(
      service,
      freshSource(),
      csv('Name,Oblast,Raion,Lat,Long,ABC,DEF', ...rows((at) => `X${at},Y${at}`)),
    );
    expect(doubtful.tables[0].doubts).toEqual([expect.stringContaining('Both "ABC" and "DEF"')]);
    await postTable(service, old, csv('Name,Lat,Long', 'One,1,2', 'Two,1,3'));
    expect(
      (await postTable(service, old, csv('Name,Lat,Long,CNES', 'One,1,2,77', 'Two,1,3,99'))).created,
    ).toBe(0);
  });

  test('is searched by area, across a space, by its other columns and by an earlier name, and shows its past', async () => {
    const source = freshSource();
    await postTable(service, source, facilities('Magwi', '3,Abara PHCU,Torit,Hiyala,0,,'));
    const before = new Date().toISOString();
    await service.get(
      `mutation { updateLocation(id: "${source}/Location/3", input: {name: "Kudo Clinic", status: INACTIVE}) { id } }`,
    );
    await service.get(
      `mutation { createLocation(id: "new", source: "${source}", input: {name: "Later"}) { id } }`,
    );
    const texts = ['Abara Magwi', 'Magwi Abara', 'Abushaka', 'old market', 'diocese', 'Kudo Torit'];
    expect(await Promise.all(texts.map((text) => find(source, text)))).toEqual([
      ['Abara PHCU'],
      ['Abara PHCU'],
      ['Abu Shaka PHCC'],
      ['Abara PHCU'],
      ['Abara PHCU'],
      ['Kudo Clinic'],
    ]);
    expect(await find(source, 'Abara PHCU')).toEqual(['Abara PHCU', 'Kudo Clinic']);
    const then = async (id: string) =>
      (
        await service.get(
          `{ location(id: "${source}/Location/${id}") { asItWas(asOf: "${before}") { name status } } }`,
        )
      ).asItWas;
    expect([await then('2'), await then('3'), await then('new')]).toEqual([
      { name: 'Abu Shaka PHCC', status: 'INACTIVE' },
      { name: 'Abara PHCU', status: null },
      null,
    ]);
  });

  test('is compared before it goes in, and then closes what is gone and renames what is spelt anew', async () => {
    const source = freshSource();
    await postTable(
      service,
      source,
      facilities('Magwi', '3,Gone PHCU,Magwi,Pageri,0,,', '4,Mover,Magwi,Pageri,0,,'),
    );
    await service.get(`mutation { createLocation(source: "${source}", input: {name: "Ours"}) { id } }`);
    const next = facilities('Magwe', '4,Mover,Magwe,Nimule,0,,State', '5,Newcomer,Magwe,Pageri,0,,');
    const { added, changed: altered, moved, gone, renamed } = await compare(source, next);
    expect([added, altered, moved, gone, renamed].map((rows) => rows.map(({ name }) => name).sort())).toEqual(
      [['Newcomer'], ['Mover'], ['Mover'], ['Gone PHCU'], ['Magwi', 'Nimule', 'Pageri']],
    );
    await postTable(service, source, next);
    const variables = {
      close: gone.map(({ id }) => id),
      rename: renamed.map(({ id, to, isLevel }) => ({ id, to, isLevel })),
    };
    expect(
      await service.get(
        'mutation($close: [ID!]!, $rename: [RenameInput!]!) { followList(close: $close, rename: $rename) { message } }',
        variables,
      ),
    ).toEqual([]);
    expect(await postTable(service, source, next)).toMatchObject({ created: 0, updated: 0 });
    expect(await compare(source, next)).toMatchObject({
      added: [],
      changed: [],
      moved: [],
      gone: [],
      renamed: [],
    });
    const { nodes } = await service.get(
      `{ locations(filter: {source: "${source}"}) { nodes { path status } } }`,
    );
    expect(nodes.map(({ path, status }) => `${path}${status ? ' closed' : ''}`).sort()).toEqual([
      'Magwe',
      'Magwe > Nimule',
      'Magwe > Nimule > Abu Shaka PHCC closed',
      'Magwe > Nimule > Mover',
      'Magwe > Pageri',
      'Magwe > Pageri > Abara PHCU',
      'Magwe > Pageri > Gone PHCU closed',
      'Magwe > Pageri > Newcomer',
      'Ours',
    ]);
  });

  test.each([false, true])(
    'keeps the edits of places whose county is spelt anew (with codes: %s)',
    async (hasCodes) => {
      const registry = new Registry();
      const list = (county: string) =>
        csv(
          ...[
            'Code,State,County,Facility name',
            'K1,East,Torit,Other',
            ...['Abara', 'Obbo', 'Pajok'].map((name) => `${name}1,East,${county},${name}`),
          ].map((line) => (hasCodes ? line : line.replace(/^\w+,/, ''))),
        );
      const places = async () =>
        (
          await service.get(
            `{ locations(filter: {source: "${registry.source}"}) { nodes { id name path status moves { at } } } }`,
          )
        ).nodes;
      await postTable(service, registry.source, list('Magwi'));
      const ids = Object.fromEntries((await places()).map(({ id, name }) => [name, id.split('/').at(-1)]));
      await registry.edit(ids.Abara, 'Status', 'inactive');
      await registry.edit(ids.Abara, 'Name', 'Ours');
      await registry.edit(ids.Obbo, 'Parent id', ids.Torit);
      const { renamed, ...others } = await compare(registry.source, list('Magwe'));
      expect(others).toMatchObject({
        added: [],
        moved: [],
        gone: [],
        closedHere: hasCodes ? [{ name: 'Abara' }] : [],
      });
      await postTable(service, registry.source, list('Magwe'));
      await service.get(
        'mutation($rename: [RenameInput!]!) { followList(close: [], rename: $rename) { message } }',
        {
          rename: renamed.map(({ id, to, isLevel }) => ({ id, to, isLevel })),
        },
      );
      await postTable(service, registry.source, list('Magwe'));
      const after = await places();
      expect(after.map(({ path, status }) => `${path}${status ? ' closed' : ''}`).sort()).toEqual([
        'East',
        'East > Magwe',
        'East > Magwe > Ours closed',
        'East > Magwe > Pajok',
        'East > Torit',
        'East > Torit > Obbo',
        'East > Torit > Other',
      ]);
      expect(await registry.conflicts()).toEqual([]);
      if (hasCodes) expect(after.find(({ name }) => name === 'Pajok').moves).toEqual([]);
    },
  );

  test('without codes tells namesakes apart by their other cells, in any order', async () => {
    const registry = new Registry();
    const rows = ['North,Aba,St Mary,Clinic,4.1,31.1', 'North,Aba,St Mary,Hospital,4.9,31.9'];
    const send = (...some: string[]) =>
      postTable(service, registry.source, csv('State,County,Name,Type,Latitude,Longitude', ...some));
    await send(...rows);
    for (const later of [rows.toReversed(), rows.slice(1)])
      expect(await send(...later)).toMatchObject({ created: 0, updated: 0 });
    expect(await send('North,Aba,St Mary,Post,5,32', rows[1].replace('4.9', '4.8'), rows[0])).toMatchObject({
      created: 1,
      updated: 1,
    });
  });

  test.each(['S/No', 'Sl. No.', 'No. of staff', 'Key'])(
    'is not known by the small numbers under %s',
    async (heading) => {
      const rows = [1, 2, 4, 5, 6, 7, 8, 9, 10, 11, 12].map((number) => `${number},East,Clinic ${number}`);
      const registry = new Registry();
      await postTable(service, registry.source, csv(`${heading},County,Facility name`, ...rows));
      expect((await registry.exported()).filter(({ Code }) => Code)).toEqual([]);
    },
  );

  test('names a cell that is too long, and a stray one', async () => {
    const messages = async (row: string) =>
      (await postTable(service, freshSource(), csv('Facility name,County', row))).issues.map(
        ({ code, message }) => `${code} ${message}`,
      );
    expect([
      await messages(`${'x'.repeat(2001)},Magwi`),
      await messages(`One,Magwi${','.repeat(16382)}x`),
    ]).toEqual([
      [expect.stringMatching(/^LIMIT_EXCEEDED The cell in row 2 under "Facility name"/)],
      [expect.stringMatching(/^LIMIT_EXCEEDED .*row 2 has a value in column XFD/)],
    ]);
  });

  test('with a clockwise boundary goes out counterclockwise, and comes back unchanged', async () => {
    const source = freshSource();
    const ring = [
      [0, 0],
      [0, 1],
      [1, 1],
      [1, 0],
      [0, 0],
    ];
    await postTable(
      service,
      source,
      JSON.stringify({
        type: 'FeatureCollection',
        features: [
          {
            type: 'Feature',
            properties: { Name: 'Square' },
            geometry: { type: 'Polygon', coordinates: [ring] },
          },
        ],
      }),
    );
    const text = await (
      await fetch(`${service.url}/export?table=places&format=geojson&source=${source}`)
    ).text();
    expect(JSON.parse(text).features[0].geometry.coordinates).toEqual([[ring.toReversed()]]);
    expect(await postTable(service, source, text)).toMatchObject({ unchanged: 1, updated: 0 });
  });
});
