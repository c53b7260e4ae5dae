import "./shell/no-eval.ts";
import "./kit/styles.css";
import { render } from "solid-js/web";
import { App } from "./shell/app.tsx";

render(App, document.body);
