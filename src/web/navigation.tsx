// The screens in their groups. The top bar has the groups, and the screens of the present one stand below it.
import type { ReactNode } from 'react';
import { hrefOf, type Screen } from './route';
import { sentence } from './ui/format';

const GROUPS: Record<string, [Screen, ...Screen[]]> = {
  Today: ['today'],
  Trace: ['investigate', 'recall', 'incident', 'common', 'unit'],
  'Follow up': ['cases', 'alerts'],
  Books: ['ledger', 'figures'],
  Registry: ['places', 'quality'],
  Sources: ['sources'],
};

export function titleOfScreen(screen: Screen): string {
  return screen === 'common' ? 'Common donor' : screen === 'quality' ? 'Data quality' : sentence(screen);
}

export function GroupTabs({ screen }: { screen: Screen }): ReactNode {
  return (
    <nav aria-label="Sections">
      {Object.entries(GROUPS).map(([name, screens]) => (
        <a key={name} href={hrefOf(screens[0])} aria-current={screens.includes(screen) ? 'true' : undefined}>
          {name}
        </a>
      ))}
    </nav>
  );
}

export function ScreenTabs({ screen }: { screen: Screen }): ReactNode {
  const screens = Object.values(GROUPS).find((each) => each.includes(screen)) ?? [];
  if (screens.length < 2) return null;
  return (
    <nav className="screens screen-only" aria-label="Screens">
      {screens.map((each) => (
        <a key={each} href={hrefOf(each)} aria-current={each === screen ? 'page' : undefined}>
          {titleOfScreen(each)}
        </a>
      ))}
    </nav>
  );
}
