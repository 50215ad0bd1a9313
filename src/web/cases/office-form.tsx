// Asks who sends the letters, and who signs them.
import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { keepOfficer, readOfficer } from '../api/officer';
import { queryClient } from '../api/query-client';
import { request } from '../api/request';
import { useApi } from '../api/use-api';
import { useIsBound, useViewer } from '../api/viewer';
import { graphql } from '../generated';
import { Section } from '../ui/section';
import { Failure, Notice } from '../ui/states';

const OFFICE = graphql(`
  query Office {
    office {
      name
      address
      phone
    }
  }
`);
const SET_OFFICE = graphql(`
  mutation SetOffice($name: String, $address: String, $phone: String) {
    setOffice(name: $name, address: $address, phone: $phone) {
      name
    }
  }
`);

/** With `ifMissing` it asks only for what is not known yet, and shows nothing once all is. */
export function OfficeForm({ ifMissing = false }: { ifMissing?: boolean }): ReactNode {
  const [{ actor }, isBound] = [useViewer(), useIsBound()];
  const office = useApi(OFFICE, {}).data?.office;
  const asksOfficer = ifMissing ? actor === 'local' : /^local\b/.test(actor);
  const asksOffice = !isBound && office && !(ifMissing && office.name && office.address && office.phone);
  const save = useMutation({
    async mutationFn({ officer, ...given }: Partial<Record<string, string>>) {
      if (officer !== undefined) keepOfficer(officer);
      if (asksOffice) await request(SET_OFFICE, given);
      await queryClient.invalidateQueries();
    },
  });
  if (!office || !(asksOffice || asksOfficer)) return null;
  return (
    <div className="screen-only">
      <Section title="Who is writing">
        <form
          className="stack"
          onSubmit={(event) => {
            event.preventDefault();
            save.mutate(Object.fromEntries(new FormData(event.currentTarget)) as Record<string, string>);
          }}
        >
          <p className="muted">Steps, letters and reports carry these. You are asked only once.</p>
          <div className="row">
            {asksOfficer && (
              <label className="grow">
                Your name
                <input name="officer" autoComplete="name" maxLength={200} defaultValue={readOfficer()} />
              </label>
            )}
            {asksOffice && (
              <>
                <label className="grow">
                  Your service’s name
                  <input name="name" autoComplete="organization" defaultValue={office.name ?? ''} />
                </label>
                <label className="grow">
                  Its address
                  <input name="address" autoComplete="street-address" defaultValue={office.address ?? ''} />
                </label>
                <label>
                  Its phone number
                  <input name="phone" type="tel" defaultValue={office.phone ?? ''} />
                </label>
              </>
            )}
            <button disabled={save.isPending}>Keep these</button>
          </div>
          {save.error && <Failure error={save.error} />}
          {save.isSuccess && !ifMissing && <Notice tone="good">Kept.</Notice>}
        </form>
      </Section>
    </div>
  );
}
