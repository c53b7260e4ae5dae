import type { UPLOAD_ROUTES } from "../../../shared/api/uploads.ts";
import type { Uploads } from "../../jobs/uploads/uploads.ts";
import type { Handlers } from "../http/handler.ts";

export function uploadHandlers({ uploads }: { uploads: Uploads }): Handlers<typeof UPLOAD_ROUTES> {
  return {
    addUpload: ({ body }) => uploads.add(body),
    upload: ({ params }) => uploads.state(params.id),
    sendPart: ({ params, query, body }) => uploads.receive(params.id, query.offset, body),
    removeUpload: ({ params }) => uploads.remove(params.id),
    uploadFile: ({ params }) => uploads.file(params.id, params.number),
  };
}
