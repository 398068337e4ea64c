// The page's files are read once, into a table. A request is looked up there and never becomes a path on disk.
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname } from 'node:path';

const LOOPBACK = '127.0.0.1';
/** This file runs from build/examples/demo. */
const CHECKOUT = new URL('../../../', import.meta.url);

const MEDIA_TYPES: Record<string, string> = {
  '.css': 'text/css',
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.svg': 'image/svg+xml',
  '.wgsl': 'text/wgsl',
};

interface Asset {
  readonly type: string;
  readonly content: Buffer;
}

export async function serve(port: number): Promise<AddressInfo> {
  const assets = readAssets();
  const server = createServer(({ method, url = '' }, response) => {
    const asset = assets.get(url.split('?', 1)[0]);
    if (method !== 'GET' && method !== 'HEAD') response.writeHead(405, { allow: 'GET, HEAD' }).end();
    else if (asset === undefined) response.writeHead(404).end('Not found\n');
    else
      response.writeHead(200, { 'content-type': asset.type, 'cache-control': 'no-store' }).end(asset.content);
  });
  await once(server.listen(port, LOOPBACK), 'listening');
  return server.address() as AddressInfo;
}

function readAssets(): Map<string, Asset> {
  return new Map([
    ['/', assetAt('examples/demo/page/index.html')],
    ...assetsUnder('/', 'examples/demo/page/'),
    ...assetsUnder('/', 'build/examples/demo/page/'),
    // The import map in index.html points weft-stm/gpu here.
    ...assetsUnder('/weft/gpu/', 'dist/gpu/'),
    ['/weft/errors.js', assetAt('dist/errors.js')],
    ['/weft/profiler/table.js', assetAt('dist/profiler/table.js')],
  ]);
}

function assetsUnder(route: string, folder: string): [string, Asset][] {
  return readdirSync(new URL(folder, CHECKOUT), { withFileTypes: true }).flatMap((entry) => {
    const { name } = entry;
    if (entry.isDirectory()) return assetsUnder(`${route}${name}/`, `${folder}${name}/`);
    return extname(name) in MEDIA_TYPES ? [[route + name, assetAt(folder + name)]] : [];
  });
}

function assetAt(path: string): Asset {
  const type = `${MEDIA_TYPES[extname(path)]}; charset=utf-8`;
  return { type, content: readFileSync(new URL(path, CHECKOUT)) };
}
