import { startProwlarr } from "../../exports/fakes/prowlarr.ts";
import { closedAtEnd } from "./lifetime.ts";
import { specCheck } from "./spec.ts";

const check = (request, { violations }) => specCheck("prowlarr-v1.json", violations, /^apikey$/)(request);

export const fakeProwlarr = ({ onEnd, ...options } = {}) => closedAtEnd(startProwlarr(options, check), onEnd);
