import { createSignal } from "solid-js";

/** Apart from the work itself, so that the header can show it without loading the engines' code. */
export const [isServingOcr, setServingOcr] = createSignal(false);
