import * as z from "zod";

// zod would try `new Function`, which the content policy blocks and reports. This must run before any schema is made.
z.config({ jitless: true });
