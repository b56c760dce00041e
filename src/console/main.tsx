import { render } from "preact";
import { App } from "./shell/app.tsx";
import { keepFocus } from "./shell/keep-focus.ts";

document.body.replaceChildren();
keepFocus();
render(<App />, document.body);
