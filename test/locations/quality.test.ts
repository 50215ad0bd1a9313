import { id, location, procedure, product } from '../support/fhir';
import { at, boundary, square } from '../support/geography';
import { cli } from '../support/processes';
import { useService } from '../support/service';
import { short } from '../support/traces';

const service = useService();

test('the query and the command list what a keeper wants to mend, and nothing that is in order', async () => {
  await service.load([
    location('area', undefined, boundary({ type: 'Polygon', coordinates: [square(10, 50, 2)] })),
    location('inside', 'area', at(51, 11)),
    location('outside', 'inside', at(53, 11)),
    location('swapped', 'area', at(11, 51)),
    location('polar', undefined, at(-83, 42)),
    location('off', undefined, at(100, 100)),
    location('town', undefined, at(10, 40)),
    location('far', 'town', at(40, 10)),
    location('orphan', 'absent'),
    ...['one', 'two'].map((key) => location(key, undefined, { identifier: [id('urn:site', '1')] })),
    ...Object.entries({
      s1: 'St Anne Health Centre',
      s2: 'Saint Anne Hlth Center',
      t1: 'Riverside Maternity Clinic',
      t2: 'Rivreside Maternity Clinic',
      w1: 'Ward 1',
      w2: 'Ward 2',
      w3: 'Ward A',
      w4: 'Ward B',
    }).map(([key, name]) => location(key, 'town', { name })),
    location('closed', undefined, { status: 'inactive' }),
    location('between', 'closed'),
    location('open', 'between', { status: 'active' }),
    product('u'),
    procedure('x', 'secret-id', 'u'),
  ]);
  const { nodes } = await service.get('{ dataQuality { nodes { code message resourceIds } } }');
  expect(nodes.map(({ code, resourceIds }) => `${code} ${resourceIds.map(short).join(' ')}`)).toEqual([
    'ACTIVE_UNDER_INACTIVE open closed',
    'DUPLICATE_IDENTIFIER one two',
    'DUPLICATE_SIBLINGS s1 s2',
    'DUPLICATE_SIBLINGS t1 t2',
    'OUTSIDE_BOUNDARY outside area',
    'POSITION_OUT_OF_RANGE off',
    'SWAPPED_COORDINATES far',
    'SWAPPED_COORDINATES polar',
    'SWAPPED_COORDINATES swapped area',
    'UNRESOLVED_REFERENCE absent orphan',
    'UNRESOLVED_REFERENCE x',
  ]);
  expect(JSON.parse((await cli(['check', '--json'])).stdout)).toEqual(nodes);
  await service.load(location('alone'), 'other');
  expect((await cli(['check', '--source', 'other'])).stdout).toBe('0 findings\n');
});
