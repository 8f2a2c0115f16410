import { Spinner } from "@fluentui/react-components";
import { type ComponentType, type ReactElement, useEffect, useState } from "react";
import { messageOf } from "../format.js";
import { Page } from "./page.js";

/**
 * A view whose code is fetched when it is first shown. React's `lazy` remembers a failed fetch for good; this fetches
 * again when its `Boundary` tries again.
 */
export function lazyView<Props extends object>(load: () => Promise<ComponentType<Props>>): ComponentType<Props> {
  return function LazyView(props: Props): ReactElement {
    const [{ View, failure }, settle] = useState<{ View?: ComponentType<Props>; failure?: string }>({});
    useEffect(() => {
      load().then(
        (loaded) => settle({ View: loaded }),
        (error: unknown) => settle({ failure: messageOf(error) }),
      );
    }, []);
    if (failure !== undefined) throw new Error(`its code could not be fetched. Check the network. ${failure}`);
    if (View) return <View {...props} />;
    return (
      <Page>
        <Spinner size="small" label="Loading" />
      </Page>
    );
  };
}
