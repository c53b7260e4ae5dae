import "./base/no-eval.ts";
import "./kit/styles.css";
import { render } from "solid-js/web";
import { App } from "./app/app.tsx";

render(App, document.body);
