// The ledger of fates: the units of which no record says that they were used, discarded or processed.
import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { saveFile } from '../api/download';
import { request } from '../api/request';
import { useApi } from '../api/use-api';
import { useScope } from '../api/viewer';
import { graphql } from '../generated';
import type { Fate } from '../generated/graphql';
import { amendRoute, useRoute } from '../route';
import { LastPlaceCell } from '../trace/cells';
import { Badge } from '../ui/badge';
import { count, number, sentence, time } from '../ui/format';
import { Needs } from '../ui/needs';
import { PagedTable } from '../ui/paged-table';
import { Contact } from '../ui/phones';
import { Section } from '../ui/section';
import { Failure, Loaded, Loading } from '../ui/states';
import { useDebounced } from '../ui/use-debounced';
import { BagLabel } from '../unit/bag-label';
import { startHref } from './starts';

const LEDGER = graphql(`
  query Ledger($afterDays: Int!, $fate: Fate, $places: Boolean!, $first: Int, $after: String) {
    fateLedger(afterDays: $afterDays) {
      totals {
        units
        applied
        issued
        discarded
        processed
        inStock
        unknown
      }
      open(fate: $fate, first: $first, after: $after) {
        totalCount
        pageInfo {
          ...More
        }
        nodes {
          id
          printedLabel
          description
          fate
          collected
          expirationDate
          lastLocation @include(if: $places) {
            id
            path
          }
          holder @include(if: $places) {
            name
            contact
          }
        }
      }
    }
  }
`);

const LEDGER_CSV = graphql(`
  query LedgerCsv($afterDays: Int!, $fate: Fate) {
    fateLedger(afterDays: $afterDays) {
      csv(fate: $fate)
    }
  }
`);

const OPEN_FATES: Fate[] = ['UNKNOWN', 'ISSUED', 'IN_STOCK'];
const MOST_DAYS = 36_500;

export function LedgerScreen(): ReactNode {
  const { params } = useRoute();
  const days = Math.min(Math.abs(Math.trunc(Number(params.days))) || 0, MOST_DAYS);
  const afterDays = useDebounced(days);
  const fate = OPEN_FATES.find((each) => each === params.fate);
  const save = useMutation({
    mutationFn: () => request(LEDGER_CSV, { afterDays: days, fate }),
    onSuccess: ({ fateLedger: { csv } }) => saveFile('ledger.csv', new Blob([csv], { type: 'text/csv' })),
  });
  return (
    <div className="page stack">
      <h1>Ledger of fates</h1>
      <p className="lead">
        The units of which no record says that they were used, discarded or processed. Each could hide a
        recipient from a later lookback.
      </p>
      <Needs scope="trace" to="see the ledger">
        <div className="card row screen-only">
          <label>
            Collected at least this many days ago
            <input
              type="number"
              min={0}
              max={MOST_DAYS}
              placeholder="0"
              value={days || ''}
              onChange={({ target }) => amendRoute({ days: target.value }, 'replace')}
            />
          </label>
          <div className="segments" role="group" aria-label="Fate">
            {[undefined, ...OPEN_FATES].map((each) => (
              <button
                key={each ?? ''}
                type="button"
                aria-pressed={each === fate}
                onClick={() => amendRoute({ fate: each })}
              >
                {sentence(each ?? 'ALL')}
              </button>
            ))}
          </div>
          <div className="actions">
            <button disabled={save.isPending} onClick={() => save.mutate()}>
              Download CSV
            </button>
            <button onClick={() => print()}>Print</button>
          </div>
        </div>
        {save.error && <Failure error={save.error} />}
        {days === afterDays ? <Ledger afterDays={afterDays} fate={fate} /> : <Loading>Counting…</Loading>}
      </Needs>
    </div>
  );
}

function Ledger({ afterDays, fate }: { afterDays: number; fate: Fate | undefined }): ReactNode {
  const places = useScope('directory');
  const query = useApi(LEDGER, { afterDays, places, first: 0 });
  return (
    <Loaded query={query} waiting="Counting…">
      {({
        fateLedger: {
          totals: { units, unknown, issued, inStock, applied, discarded, processed },
        },
      }) => (
        <Section
          title={`${count(units, 'unit')} on record${afterDays > 0 ? `, at least ${count(afterDays, 'day')} old or undated` : ''}`}
        >
          <ul className="counts">
            {Object.entries({ unknown, issued, 'in stock': inStock, applied, discarded, processed }).map(
              ([name, total]) => (
                <li key={name} className={total === 0 ? 'muted' : undefined}>
                  <strong>{number(total)}</strong> {name}
                </li>
              ),
            )}
          </ul>
          {fate && <p className="print-only">Listed are only those whose fate is “{sentence(fate)}”.</p>}
          <PagedTable
            isPrinted
            queryKey={['ledger', afterDays, fate]}
            load={async (page) =>
              (await request(LEDGER, { afterDays, fate, places, ...page })).fateLedger.open
            }
            empty={fate ? 'None has this fate.' : 'None is left without a final fate.'}
            columns={{
              Unit: ({ id, description, printedLabel }) => (
                <>
                  <a href={startHref({ kind: 'PRODUCT', value: id }, { alone: 'true' })}>
                    {description ?? 'Unit'}
                  </a>
                  <small>
                    <BagLabel id={id} text={printedLabel} />
                  </small>
                </>
              ),
              Fate: (unit) => <Badge code={unit.fate} />,
              Collected: ({ collected }) => time(collected),
              Expires: ({ expirationDate }) => time(expirationDate),
              'Last place': places && ((unit) => <LastPlaceCell unit={unit} />),
              Holder:
                places &&
                (({ holder }) =>
                  holder && (
                    <>
                      {holder.name}
                      <small>
                        <Contact text={holder.contact} />
                      </small>
                    </>
                  )),
            }}
          />
        </Section>
      )}
    </Loaded>
  );
}
