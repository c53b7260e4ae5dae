import * as server from "../../exports/fakes/server.ts";
import { closedAtEnd } from "./lifetime.ts";

export { reply, route, UNKNOWN_FIELD } from "../../exports/fakes/server.ts";

export const serve = (handle, violations, onEnd?) => closedAtEnd(server.serve(handle, violations), onEnd);
