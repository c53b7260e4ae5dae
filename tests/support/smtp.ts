import { text } from "node:stream/consumers";
import { SMTPServer } from "smtp-server";
import { onTestFinished } from "vitest";

/** A real SMTP server on loopback. With a user, it takes mail only after a sign-in. */
export async function smtpServer({ user, password } = {}) {
  const mails = [];
  const server = new SMTPServer({
    authOptional: !user,
    allowInsecureAuth: true,
    disableReverseLookup: true,
    disabledCommands: ["STARTTLS"],
    closeTimeout: 100,
    onAuth: (given, _, done) =>
      given.username === user && given.password === password ? done(null, { user }) : done(new Error("Wrong password")),
    async onData(stream, { envelope }, done) {
      const [head, ...body] = (await text(stream)).split("\r\n\r\n");
      mails.push({ to: envelope.rcptTo.map(({ address }) => address), head, body: body.join("\n\n") });
      done();
    },
  }).on("error", () => {});
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => new Promise((resolve) => server.close(resolve)));
  return { port: server.server.address().port, mails };
}
