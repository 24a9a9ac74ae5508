import { createHash } from "node:crypto";
import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { pack } from "tar-stream";
import { startSite } from "./site.ts";

/** An npm registry on loopback that holds one package. `faults` spoil the next answers of a kind, in turn. */
export async function startRegistry(manifest) {
  const { name, version } = manifest;
  const archive = pack();
  archive.entry({ name: "package/package.json" }, JSON.stringify(manifest));
  archive.finalize();
  const tarball = gzipSync(await buffer(archive));
  const integrity = `sha512-${createHash("sha512").update(tarball).digest("base64")}`;

  const site = await startSite({});
  const path = `/${name}/-/${name}-${version}.tgz`;
  const versions = { [version]: { ...manifest, dist: { integrity, tarball: site.url + path } } };
  const listing = Buffer.from(JSON.stringify({ name, "dist-tags": { latest: version }, versions }));

  const faults = { listing: [], tarball: [] };
  const serve = (kind, whole) => (response) => {
    const fault = faults[kind].shift();
    if (fault === "refuse") return response.writeHead(404).end();
    const body = fault === "outdated" ? Buffer.from(`${whole}`.replaceAll(version, "0.0.1")) : whole;
    response.writeHead(200, { "content-length": body.length, "cache-control": "no-cache" });
    if (fault === "cut") response.write(body.subarray(0, 20), () => response.socket.end());
    else response.end(body);
  };
  site.routes[`/${name}`] = serve("listing", listing);
  site.routes[path] = serve("tarball", tarball);
  return { ...site, integrity, faults };
}
