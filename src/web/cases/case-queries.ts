// Reads a case with all its tasks, and keeps that copy current as steps are recorded.
import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { useEffect } from 'react';
import { ApiError } from '../api/api-error';
import { nextCursor } from '../api/page';
import { queryClient } from '../api/query-client';
import { request } from '../api/request';
import { graphql } from '../generated';
import type {
  CaseFragment,
  CasePayloadFragment,
  CaseWithTasksQuery,
  RecordStepMutationVariables,
  TaskFragment,
} from '../generated/graphql';

graphql(`
  fragment Event on CaseEvent {
    name
    description
    at
    isOwnToHospital
  }
  fragment Case on Investigation {
    id
    title
    reason
    reasonWithheld
    status
    drill
    takesStarts
    openedAt
    openedBy
    taskCount
    openTasks
    overdueTasks
    nextDue
    changedAt
    upToDate
    gapCount
    mayClose
    revision
    schedule {
      title
      citation
    }
    events {
      ...Event
    }
    closings {
      at
      actor
      conclusion
    }
  }
  fragment Task on Task {
    id
    number
    version
    kind
    open
    outcome
    outcomes
    attempts
    testResult
    due
    overdue
    duty
    instruction
    followUp
    withdrawnAt
    settled
    mergedInto
    workbookSource
    events {
      ...Event
    }
    person {
      ...Person
    }
    holder {
      id
      name
      contact
    }
    bags(first: 10) {
      totalCount
      nodes {
        unit
        name
        description
        expirationDate
        fate
        exposure
        when
        place
        origins {
          text
        }
        holder {
          id
          name
          contact
        }
      }
    }
    gap {
      code
      advice
      particulars
      resourceId
      recordIds
      origins {
        text
      }
    }
    steps {
      outcome
      note
      noteWithheld
      result
      at
      actor
    }
    changes {
      kind
      at
      text
    }
  }
  fragment CasePayload on InvestigationPayload {
    investigation {
      ...Case
    }
    task {
      ...Task
    }
    userErrors {
      code
      message
    }
  }
`);

const CASE = graphql(`
  query CaseWithTasks($id: ID!, $after: String) {
    investigation(id: $id) {
      ...Case
      question
      timings {
        part
        tasks
        done
        seconds
      }
      donors {
        totalCount
        nodes {
          ...Person
        }
      }
      changes(first: 10) {
        totalCount
        nodes {
          at
          text
          task
        }
      }
      tasks(first: 200, after: $after) {
        totalCount
        pageInfo {
          ...More
        }
        nodes {
          ...Task
        }
      }
    }
  }
`);

const RECORD_STEP = graphql(`
  mutation RecordStep(
    $task: ID!
    $outcome: TaskOutcome!
    $note: String
    $at: DateTime
    $result: TestResult
    $ifVersion: String
  ) {
    recordStep(task: $task, outcome: $outcome, note: $note, at: $at, result: $result, ifVersion: $ifVersion) {
      ...CasePayload
    }
  }
`);

const REVISION = graphql(`
  query CaseRevision($id: ID!) {
    investigationRevision(id: $id)
  }
`);
const POLL_MS = 3000;

export type WholeCase = NonNullable<CaseWithTasksQuery['investigation']>;

/** Reads the case again whenever someone else has worked on it. */
export function useCase(given: string): UseQueryResult<WholeCase> {
  const id = given.trim().toUpperCase();
  // A case is not cached once it leaves the screen, because an old copy may lack a recipient.
  const query = useQuery({
    queryKey: ['case', id],
    queryFn: ({ signal }) => loadCase(id, signal),
    gcTime: 0,
  });
  const latest = useQuery({
    queryKey: ['revision', id],
    queryFn: () => request(REVISION, { id }),
    refetchInterval: POLL_MS,
    gcTime: 0,
  }).data?.investigationRevision;
  // A desk's revision falls when a task moves to another hospital.
  const isBehind = query.data !== undefined && (latest ?? query.data.revision) !== query.data.revision;
  useEffect(() => {
    if (isBehind) void reloadCase();
  }, [isBehind, latest]);
  return query;
}

async function loadCase(id: string, signal: AbortSignal): Promise<WholeCase> {
  const ask = async (after?: string): Promise<WholeCase> => {
    const { investigation } = await request(CASE, { id, after }, signal);
    if (!investigation) throw new Error('No case has this reference.');
    return investigation;
  };
  let page = await ask();
  // The first page's revision counts, so that a change between two pages is noticed.
  const { revision } = page;
  const tasks = page.tasks.nodes;
  while (page.tasks.pageInfo.hasNextPage) {
    page = await ask(nextCursor(page.tasks));
    tasks.push(...page.tasks.nodes);
  }
  return { ...page, revision, tasks: { ...page.tasks, nodes: tasks } };
}

/** Throws the refusal, if there is one. The lists of cases are read again in any event. */
export function accepted({ investigation, userErrors: [refusal] }: CasePayloadFragment): CaseFragment {
  void queryClient.invalidateQueries({ queryKey: ['cases'] });
  if (!investigation) throw new ApiError(refusal?.code ?? '', refusal?.message ?? '');
  return investigation;
}

export function reloadCase(): Promise<void> {
  return queryClient.invalidateQueries({ queryKey: ['case'] });
}

export async function recordStep(step: RecordStepMutationVariables): Promise<TaskFragment> {
  const { recordStep: payload } = await request(RECORD_STEP, step);
  if (payload.userErrors[0]?.code === 'STALE_VERSION') void reloadCase();
  const [after, task] = [accepted(payload), payload.task as TaskFragment];
  const before = queryClient.getQueryData<WholeCase>(['case', after.id]);
  queryClient.setQueryData(['revision', after.id], { investigationRevision: after.revision });
  if (before) {
    const nodes = before.tasks.nodes.map((each) => (each.id === task.id ? task : each));
    queryClient.setQueryData(['case', after.id], { ...before, ...after, tasks: { ...before.tasks, nodes } });
  }
  // If more than this step has happened, an import or another officer has been at work. Confirmed joins change other tasks,
  // and each step changes a drill's times.
  if (after.revision !== (before?.revision ?? 0) + 1 || task.number === 0 || after.drill) void reloadCase();
  return task;
}
