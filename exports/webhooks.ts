export { type ArrEvent, parseEvent } from "../shared/arr/events.ts";
