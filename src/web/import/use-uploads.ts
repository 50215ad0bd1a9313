import { useMutation, useQueryClient } from '@tanstack/react-query';
import { useEffect, useRef, useState } from 'react';
import type { ReportFragment } from '../generated/graphql';
import { type ImportOptions, upload } from './upload';

export interface Upload {
  id: number;
  file: File;
  options: ImportOptions;
  /** The share sent. Undefined while it waits for its turn. */
  sent?: number;
  report?: ReportFragment;
  error?: Error;
}

export interface Uploads {
  uploads: Upload[];
  add: (files: File[], options: ImportOptions) => void;
}

export function useUploads(): Uploads {
  const queryClient = useQueryClient();
  const [uploads, setUploads] = useState<Upload[]>([]);
  const lastId = useRef(0);
  const update = ({ id }: Upload, change: Partial<Upload>): void =>
    setUploads((all) => all.map((each) => (each.id === id ? { ...each, ...change } : each)));
  const { mutate } = useMutation({
    // One scope runs the files one after another, in the order given.
    scope: { id: 'import' },
    mutationFn: (job: Upload) => upload(job.file, job.options, (sent) => update(job, { sent })),
    onSettled(report, error, job) {
      update(job, { report, error: error ?? undefined });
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
    add(files, options) {
      const jobs = files.map((file) => ({ id: ++lastId.current, file, options }));
      setUploads((all) => [...jobs, ...all]);
      for (const job of jobs) mutate(job);
    },
  };
}
