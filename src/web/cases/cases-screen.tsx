import { type ReactNode, useEffect } from 'react';
import { useRoute } from '../route';
import { Needs } from '../ui/needs';
import { CaseList } from './case-list';
import { CasePage } from './case-page';
import { PaperView } from './case-paper';
import { SiteTexts } from './site-texts';

export function CasesScreen(): ReactNode {
  const { id, paper, texts, ...rest } = useRoute().params;
  useEffect(() => {
    scrollTo(0, 0);
  }, [id, paper, texts]);
  return (
    <div className="page stack">
      <Needs scope="investigate" to="work on cases">
        {texts ? (
          <SiteTexts />
        ) : !id ? (
          <CaseList />
        ) : paper ? (
          <PaperView id={id} paper={paper} task={rest.task} template={rest.template} />
        ) : (
          <CasePage key={id} id={id} />
        )}
      </Needs>
    </div>
  );
}
