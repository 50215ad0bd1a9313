import { Component, type ReactNode, Suspense } from 'react';
import { Failure, Loading } from './states';

/** Keeps a part that is still loading, or that broke, from blanking the page around it. */
export class Boundary extends Component<{ children: ReactNode }, { failed: boolean }> {
  override state = { failed: false };

  static getDerivedStateFromError(): { failed: boolean } {
    return { failed: true };
  }

  override render(): ReactNode {
    if (this.state.failed)
      return <Failure error={new Error('This part could not be shown.')} retry={() => location.reload()} />;
    return <Suspense fallback={<Loading />}>{this.props.children}</Suspense>;
  }
}
