// Which addresses other people may have this machine fetch.
import dns from "node:dns/promises";
import net from "node:net";
import os from "node:os";
import { UserError } from "chard";

function blocks(family: "ipv4" | "ipv6", ranges: string): net.BlockList {
  const list = new net.BlockList();
  for (const [start = "", bits] of ranges.split(/\s+/).map((range) => range.split("/")))
    list.addSubnet(start, Number(bits), family);
  return list;
}

const SPECIAL_4 = blocks(
  "ipv4",
  `0.0.0.0/8 10.0.0.0/8 100.64.0.0/10 127.0.0.0/8 169.254.0.0/16 172.16.0.0/12 192.0.0.0/24
   192.0.2.0/24 192.88.99.0/24 192.168.0.0/16 198.18.0.0/15 198.51.100.0/24 203.0.113.0/24
   224.0.0.0/3`,
);
const GLOBAL_6 = blocks("ipv6", "2000::/3");
/** Teredo and 6to4 carry an IPv4 address, which may be any. */
const SPECIAL_6 = blocks("ipv6", "2001::/23 2001:db8::/32 2002::/16 3fff::/20");

/** This machine, and with IPv6 its whole network, may have addresses that look like any other. */
function isNear(ip: string, interfaces: readonly os.NetworkInterfaceInfo[]): boolean {
  const near = new net.BlockList();
  const [type, bits] = net.isIPv4(ip) ? (["ipv4", 32] as const) : (["ipv6", 64] as const);
  // A list takes an IPv4 address for its IPv6 form too, and all of those lie in the network of ::1.
  for (const { address, family } of interfaces)
    if (family.toLowerCase() === type) near.addSubnet(address, bits, type);
  return near.check(ip, type);
}

export function isPublic(
  ip: string,
  interfaces = Object.values(os.networkInterfaces()).flatMap((it) => it ?? []),
): boolean {
  if (isNear(ip, interfaces)) return false;
  if (net.isIPv4(ip)) return !SPECIAL_4.check(ip, "ipv4");
  return net.isIPv6(ip) && GLOBAL_6.check(ip, "ipv6") && !SPECIAL_6.check(ip, "ipv6");
}

const RULE = "only public http(s) addresses can be played";

export function webAddress(text: string, isStranger: boolean, base?: URL): URL {
  const url = URL.canParse(text, base?.href) ? new URL(text, base) : undefined;
  if (url && /^https?:$/.test(url.protocol)) return url;
  throw new UserError(
    isStranger ? RULE : `${text.replace(/\/\/[^/]*@/, "//")} is not an http(s) address`,
  );
}

/**
 * The IP addresses to connect to, so that a second look-up cannot give others. A name that does not
 * exist is refused in the same words, which tell nothing about the network.
 */
export async function publicAddresses(
  hostname: string,
): Promise<{ address: string; family: number }[]> {
  const found = await dns.lookup(hostname.replace(/^\[|\]$/g, ""), { all: true }).catch(() => []);
  if (found.length > 0 && found.every(({ address }) => isPublic(address))) return found;
  throw new UserError(RULE);
}

/** Options for `net.connect` and `http.get` that allow no other addresses than those checked. */
export async function pinned(
  hostname: string,
): Promise<{ lookup: net.LookupFunction; autoSelectFamily: true }> {
  const found = await publicAddresses(hostname);
  return { autoSelectFamily: true, lookup: (_name, _options, give) => give(null, found) };
}
