// Says whom or what a task is about, with all that it takes to act on it.
import type { ReactNode } from 'react';
import { useIsBound } from '../api/viewer';
import { GapButtons, RecordId } from '../corrections/gap-records';
import type { TaskFragment } from '../generated/graphql';
import { nameOfPerson, personFacts, Reach } from '../trace/people';
import { Badge } from '../ui/badge';
import { count, joined, number, sentence, time } from '../ui/format';
import { Phones } from '../ui/phones';
import { BagLabel } from '../unit/bag-label';
import { EventForm } from './event-form';
import { HolderPaper, LetterLink } from './holder-paper';

type Bag = TaskFragment['bags']['nodes'][number];

export function taskTitle({ person, gap, kind, holder, bags }: TaskFragment): string {
  if (gap) return sentence(gap.code);
  if (person) return nameOfPerson(person);
  return (kind === 'STOP_UNIT' ? bags.nodes[0]?.name : holder?.name) ?? 'An organization';
}

export function TaskSubject({ caseId, task }: { caseId: string; task: TaskFragment }): ReactNode {
  const { kind, person, holder, gap, followUp, duty, bags } = task;
  const [first] = bags.nodes;
  // A hospital enters its own dates under the deadlines.
  const isBound = useIsBound();
  const more = bags.totalCount > bags.nodes.length && (
    <small>The report lists all {number(bags.totalCount)}.</small>
  );
  if (gap)
    return (
      <>
        <div>
          <strong>{sentence(gap.code)}</strong>
          <div>{gap.advice}</div>
        </div>
        <div>
          {person && <strong>{nameOfPerson(person)}. </strong>}
          {gap.particulars}
          <RecordId id={gap.resourceId} origins={gap.origins} />
          {!task.settled && <GapButtons {...gap} />}
        </div>
      </>
    );
  if (person)
    return (
      <>
        <div>
          <strong>{nameOfPerson(person)}</strong>
          <small>{personFacts(person)}</small>
          {followUp && <div>{duty}</div>}
          <Reach person={person} />
        </div>
        <div>
          {bags.nodes.map((bag, index) => (
            <GivenBag key={index} bag={bag} />
          ))}
          {more}
        </div>
      </>
    );
  if (kind === 'STOP_UNIT' && first)
    return (
      <>
        <div>
          <strong>
            <BagLabel id={first.unit} text={first.name} />
          </strong>
          <div>
            {first.description} {first.fate && <Badge code={first.fate} />}
          </div>
          <small>
            {first.expirationDate ? `Expires ${time(first.expirationDate)}` : 'No expiry on record'}
          </small>
        </div>
        <div>
          {holder?.name} <PartyPhones party={holder} />
          <small>{first.place}</small>
          <small>{first.origins[0]?.text}</small>
        </div>
      </>
    );
  return (
    <>
      <div>
        <strong>{holder?.name ?? 'An organization'}</strong> <PartyPhones party={holder} />
        {followUp ? (
          <div>
            Follow-up: {duty}. <LetterLink caseId={caseId} task={task} />
          </div>
        ) : (
          holder && <HolderPaper caseId={caseId} task={task} />
        )}
        {!isBound &&
          task.events.map((event) => (
            <details key={`${event.name} ${event.at}`} className="screen-only">
              <summary>
                {sentence(event.name.replaceAll('-', ' '))}: {time(event.at) || 'no date yet'}
              </summary>
              <EventForm id={caseId} task={task.id} event={event} />
            </details>
          ))}
      </div>
      <div>
        {followUp ? (
          <small>{count(bags.totalCount, 'unit')}</small>
        ) : (
          <>
            {bags.nodes.map(({ unit, name, description, fate }, index) => (
              <small key={index}>
                <BagLabel id={unit} text={name} />
                {fate && ' ·'} {joined([description, fate && sentence(fate).toLowerCase()])}
              </small>
            ))}
            {more}
          </>
        )}
      </div>
    </>
  );
}

function GivenBag({
  bag: { unit, name, description, exposure, when, holder, place, origins },
}: {
  bag: Bag;
}): ReactNode {
  return (
    <div>
      {joined([description ?? (unit ? 'Unit' : 'Part of a donation'), time(when) || 'no date'])}{' '}
      {exposure && <Badge code={exposure} />}
      <small>
        <BagLabel id={unit} text={name} />
      </small>
      <small>
        {joined([holder?.name, place])} <PartyPhones party={holder} />
      </small>
      <small>
        {joined(
          origins.map(({ text }) => text),
          '; ',
        )}
      </small>
    </div>
  );
}

function PartyPhones({ party }: { party: TaskFragment['holder'] }): ReactNode {
  return party?.contact && <Phones numbers={party.contact.split('; ')} />;
}
