import type { Host } from "chard";

export interface Settings {
  readonly auto: boolean;
  /** Without a slash at its end. */
  readonly url: string;
  readonly clientKey: string | undefined;
  readonly userKey: string | undefined;
}

export const INSTALL_FPCALC =
  "install Chromaprint (apt install libchromaprint-tools, or brew install chromaprint)";
export const GET_CLIENT_KEY =
  "register an application at https://acoustid.org/new-application, and set chroma.client_key to its key";
export const GET_USER_KEY = "set acoustid.apikey to your key from https://acoustid.org/api-key";

export function readSettings(host: Host): Settings {
  const { auto, url, client_key } = host.config(({ section, flag, url: address, secret }) =>
    section({
      auto: flag(true),
      url: address("https://api.acoustid.org/v2"),
      client_key: secret(),
    }),
  );
  const { apikey } = host.config(
    ({ section, secret }) => section({ apikey: secret() }),
    "acoustid",
  );
  return { auto, url, clientKey: client_key?.trim(), userKey: apikey?.trim() };
}
