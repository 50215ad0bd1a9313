import { patient, procedure, product } from '../../support/fhir';
import { useService } from '../../support/service';

const service = useService();

test('an ordinary lookback fetches once', async () => {
  const whole = product('whole', { donor: 'donor', event: 'A999926000001' });
  const cells = product('cells', { parents: ['whole'], event: 'A999926000001' });
  await service.load(
    [patient('donor'), patient('ann'), whole, cells, procedure('use', 'ann', 'cells')],
    'centre',
  );
  const sent = await service.statements(async () =>
    expect(
      await service.get(
        '{ lookback(from: {donor: "centre/Patient/donor"}) { complete recipients { totalCount } } }',
      ),
    ).toEqual({ complete: true, recipients: { totalCount: 1 } }),
  );
  expect(sent.filter((name) => name === 'trace/fetch')).toHaveLength(1);
});
