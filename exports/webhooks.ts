export { type ArrEvent, parseEvent } from "../shared/stack/arr/events.ts";
