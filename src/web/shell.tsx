// The frame of the console: the top bar, and the screen that the URL names.
import type { ReactNode } from 'react';
import { AlertsBanner } from './alerts/alerts-banner';
import { AlertsScreen } from './alerts/alerts-screen';
import { signOut } from './api/oidc';
import { readToken } from './api/token';
import { useViewer } from './api/viewer';
import { CaseAlerts } from './cases/case-alerts';
import { CasesScreen } from './cases/cases-screen';
import { FiguresScreen } from './figures/figures-screen';
import { CommonDonorScreen } from './investigate/common-donor-screen';
import { IncidentScreen } from './investigate/incident-screen';
import { InvestigateScreen } from './investigate/investigate-screen';
import { LedgerScreen } from './investigate/ledger-screen';
import { RecallScreen } from './investigate/recall-screen';
import logo from './logo.svg';
import { GroupTabs, ScreenTabs, titleOfScreen } from './navigation';
import { PlacesScreen } from './places/places-screen';
import { QualityScreen } from './quality/quality-screen';
import { useRoute } from './route';
import { useScanner } from './scanner/use-scans';
import { SourcesScreen } from './sources/sources-screen';
import { useUploads } from './sources/use-uploads';
import { TodayScreen } from './today/today-screen';
import { Boundary } from './ui/boundary';
import { actorName } from './ui/format';
import { UnitScreen } from './unit/unit-screen';

export function Shell(): ReactNode {
  const { screen } = useRoute();
  const { actor, sources } = useViewer();
  // The uploads are kept here and not in the Sources screen, so that an import goes on while another screen is open.
  const uploads = useUploads();
  useScanner();
  return (
    <>
      <header className="top">
        <span className="brand">
          <img src={logo} alt="" /> fhirtrace
        </span>
        <GroupTabs screen={screen} />
        {readToken() && (
          <>
            {sources && <span className="badge plain">For {sources.join(', ') || 'no source'}</span>}
            <span className="muted clipped">{actorName(actor)}</span>
            <button onClick={() => void signOut()}>Sign out</button>
          </>
        )}
      </header>
      <ScreenTabs screen={screen} />
      <main>
        {screen !== 'cases' && screen !== 'today' && <CaseAlerts />}
        {screen !== 'alerts' && screen !== 'today' && <AlertsBanner />}
        <title>{`${titleOfScreen(screen)} · fhirtrace`}</title>
        <Boundary key={screen}>
          {screen === 'today' && <TodayScreen />}
          {screen === 'places' && <PlacesScreen />}
          {screen === 'quality' && <QualityScreen />}
          {screen === 'investigate' && <InvestigateScreen />}
          {screen === 'recall' && <RecallScreen />}
          {screen === 'unit' && <UnitScreen />}
          {screen === 'figures' && <FiguresScreen />}
          {screen === 'incident' && <IncidentScreen />}
          {screen === 'common' && <CommonDonorScreen />}
          {screen === 'ledger' && <LedgerScreen />}
          {screen === 'cases' && <CasesScreen />}
          {screen === 'alerts' && <AlertsScreen />}
          {screen === 'sources' && <SourcesScreen {...uploads} />}
        </Boundary>
      </main>
    </>
  );
}
