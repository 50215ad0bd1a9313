import { useMutation, useQueryClient } from '@tanstack/react-query';
import { useEffect, useRef, useState } from 'react';
import { needsQuestions, type Preview } from './tables/preview';
import type { UploadItem } from './upload-items';
import { compare, type ImportOptions, preview, upload, type UploadReport } from './upload';

export interface Upload {
  id: number;
  item: UploadItem;
  options: ImportOptions;
  /** The share of the file that has been sent, from 0 to 1. Undefined while the upload waits for its turn. */
  sent?: number;
  /** Set while a table waits for the user to say how it is to be read. */
  proposal?: Preview | undefined;
  report?: UploadReport;
  error?: Error;
}

export interface Uploads {
  uploads: Upload[];
  add: (items: UploadItem[], options: ImportOptions) => void;
  /** Sends an upload again, with its mapping or its encoding. */
  resend: (upload: Upload, options: ImportOptions) => void;
}

const TABLE_NAME = /\.(?:csv|tsv|tab|txt|xlsx|xlsm|geojson)$/i;

/** With the name of a `hospital`, it takes only workbooks that were made for that one, and asks only what it must. */
export function useUploads(hospital?: string): Uploads {
  const queryClient = useQueryClient();
  const [uploads, setUploads] = useState<Upload[]>([]);
  const lastId = useRef(0);
  const update = ({ id }: Upload, change: Partial<Upload>): void =>
    setUploads((all) => all.map((each) => (each.id === id ? { ...each, ...change } : each)));
  const { mutate } = useMutation({
    // React Query runs mutations with the same `scope` one after another, so the files go in the order given.
    scope: { id: 'import' },
    async mutationFn(job: Upload): Promise<Partial<Upload>> {
      const { item, options } = job;
      const [body, onProgress] = [await item.read(), (sent: number): void => update(job, { sent })];
      const proposal =
        TABLE_NAME.test(item.name) && !options.mapping
          ? await preview(item.name, body, options, onProgress)
          : undefined;
      const isAnothers =
        proposal?.tables.some(({ madeFor }) => madeFor) ||
        proposal?.issues.some(({ message }) => message.includes('made for another hospital'));
      if (hospital && isAnothers)
        throw new Error(
          `This workbook was not made for ${hospital}, so it was not imported. Take it to the task of its own hospital.`,
        );
      const isClear =
        hospital &&
        proposal?.tables.every(
          ({ outcome, statusWords }) =>
            outcome !== 'REJECTED' && statusWords.every(({ meaning, word }) => meaning ?? !word),
        );
      // A list that lacks or respells a place is shown first, also if its columns are known.
      const isList = proposal?.tables.some(
        ({ outcome, mapping }) => outcome === 'READ' && mapping.table !== 'units',
      );
      const asks = proposal && !isClear && needsQuestions(proposal);
      const changes =
        isList && !asks ? await compare(item.name, body, options).catch(() => undefined) : undefined;
      return asks || changes?.gone.length || changes?.renamed.length
        ? { proposal }
        : { report: await upload(item.name, body, options, onProgress) };
    },
    onSettled(result, error, job) {
      update(job, { ...result, error: error ?? undefined });
      void queryClient.invalidateQueries();
    },
  });

  const busy = uploads.some(({ report, error }) => !report && !error);
  useEffect(() => {
    if (!busy) return;
    const askFirst = (event: Event): void => event.preventDefault();
    addEventListener('beforeunload', askFirst);
    return () => removeEventListener('beforeunload', askFirst);
  }, [busy]);

  return {
    uploads,
    add(items, options) {
      const jobs = items.map((item) => ({ id: ++lastId.current, item, options }));
      setUploads((all) => [...jobs, ...all]);
      for (const job of jobs) mutate(job);
    },
    resend({ id, item }, options) {
      setUploads((all) => all.map((each) => (each.id === id ? { id, item, options } : each)));
      mutate({ id, item, options });
    },
  };
}
