// One lookback from a list. The list stays out of the URL, since it may be long and may name donors.
import { type ReactNode, useState } from 'react';
import type { Question } from '../trace/trace-query';
import { TraceView } from '../trace/trace-view';
import { DateField } from '../ui/date-field';
import { count, joined, period } from '../ui/format';
import { localPeriod } from '../ui/local-time';
import { Needs } from '../ui/needs';
import { EMPTY_LIST, ListOfStarts, startsIn } from './list-of-starts';

export function RecallScreen(): ReactNode {
  const [form, setForm] = useState({ list: EMPTY_LIST, coComponents: true, from: '', to: '' });
  const [traced, setTraced] = useState<typeof form>();
  const { list, coComponents } = form;
  const [starts, isDated] = [startsIn(list), list.kind !== 'label'];
  const [from, to] = isDated ? [form.from || undefined, form.to || undefined] : [];
  const question: Question = {
    many: true,
    starts,
    coComponents,
    period: localPeriod(from, to),
  };
  const dated = list.kind === 'lot' ? 'Used' : 'Collected';
  return (
    <div className="page stack">
      {traced !== form && (
        <>
          <h1>Recall</h1>
          <p className="lead">Follow a list of donations, bags, lots or donors forward, in one trace.</p>
        </>
      )}
      <Needs scope="trace" to="run a trace">
        <form
          className="card stack screen-only"
          onSubmit={(event) => {
            event.preventDefault();
            setTraced(form);
          }}
        >
          <ListOfStarts list={list} onChange={(changed) => setForm({ ...form, list: changed })} />
          <div className="row">
            {isDated ? (
              <>
                <DateField
                  label={`${dated} from`}
                  value={from}
                  onChange={(date = '') => setForm({ ...form, from: date })}
                />
                <DateField
                  label="Until"
                  value={to}
                  onChange={(date = '') => setForm({ ...form, to: date })}
                />
              </>
            ) : (
              <label className="check">
                <input
                  type="checkbox"
                  checked={coComponents}
                  onChange={() => setForm({ ...form, coComponents: !coComponents })}
                />
                With the other components of each bag’s donation
              </label>
            )}
            <button className="primary" disabled={starts.length === 0}>
              Trace {count(starts.length, 'start')}
            </button>
          </div>
        </form>
        {/* The answer goes as soon as the form changes, or it would be taken for the answer to the new list. */}
        {traced === form && (
          <TraceView
            question={question}
            title={() => `Lookback from ${count(starts.length, 'start')}`}
            subtitle={`${joined(
              [
                'Forward to every recipient',
                (from ?? to) && `only units ${dated.toLowerCase()} ${period(from, to)}`,
                !isDated && !coComponents && 'without the other components of each bag’s donation',
              ],
              ', ',
            )}.`}
          />
        )}
      </Needs>
    </div>
  );
}
