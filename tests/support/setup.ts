import { onTestFinished } from "vitest";
import { stopFakesWith } from "../fakes/lifetime.ts";

stopFakesWith(onTestFinished);

// Node parses a machine's extra certificates at each of its thousands of starts here. Only an install needs them.
if (process.env.NODE_EXTRA_CA_CERTS) process.env.INSTALL_CA_CERTS = process.env.NODE_EXTRA_CA_CERTS;
delete process.env.NODE_EXTRA_CA_CERTS;
