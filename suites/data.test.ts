import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { needData, runTool, scratchFolder } from '../engine/testing/judges.ts';
import { sha256 } from './content-hash.ts';
import { findData, localCopy, obtain } from './data.ts';
import { cachedDataPath, dataFiles } from './data-sources.ts';
import { prepareCases } from './prepare.ts';
import { loadSuite } from './suite.ts';

afterEach(() => vi.unstubAllEnvs());

const CONTENT = { 'deep/a [1].blif': 'first\nfile\n', 'deep/b.blif': 'second\r\nfile\r\n', 'other.txt': 'unwanted' };

/** A repository whose branch has moved on from the pinned commit, and an empty cache. */
function upstream({ filters = true } = {}) {
  const folder = scratchFolder();
  const git = (...args) =>
    runTool(
      'git',
      ['-c', 'user.name=t', '-c', 'user.email=t@example.invalid', '-c', 'core.autocrlf=false', ...args],
      folder,
    ).trim();
  git('init', '-q');
  git('config', 'uploadpack.allowFilter', String(filters));
  git('config', 'uploadpack.allowAnySHA1InWant', 'true');
  mkdirSync(join(folder, 'deep'));
  for (const [path, text] of Object.entries(CONTENT)) writeFileSync(join(folder, path), text);
  git('add', '.');
  writeFileSync(join(folder, '.gitattributes'), '*.blif text eol=crlf\n');
  git('add', '.gitattributes');
  git('commit', '-qm', 'pinned');
  const source = { repository: pathToFileURL(folder).href, commit: git('rev-parse', 'HEAD'), credit: '' };
  writeFileSync(join(folder, 'deep/b.blif'), 'changed');
  git('commit', '-qam', 'later');
  const cache = scratchFolder();
  vi.stubEnv('GATEWATCH_CACHE', cache);
  vi.stubEnv('GATEWATCH_DATA', '');
  vi.stubEnv('GATEWATCH_OFFLINE', '');
  const files = Object.entries(CONTENT)
    .slice(0, 2)
    .map(([path, text]) => ({ name: path.replace('deep', 'set'), source, path, sha256: sha256(text) }));
  return { folder, cache, files };
}

describe('fetching', () => {
  test.for([true, false])('gets the pinned bytes, once (the server filters: %s)', async (filters) => {
    const { folder, cache, files } = upstream({ filters });
    const notes = [];
    const paths = await obtain(files, { onNote: (note) => notes.push(note) });
    expect(paths.map((path) => readFileSync(path, 'utf8'))).toEqual(Object.values(CONTENT).slice(0, 2));
    expect(readdirSync(join(cache, 'data'))).toHaveLength(2);
    rmSync(join(folder, '.git'), { recursive: true });
    expect(await obtain(files, { onNote: (note) => notes.push(note) })).toEqual(paths);
    expect(notes).toHaveLength(1);
  });

  test("removes a killed fetch's clone, but not one that may be in use", async () => {
    const { cache, files } = upstream();
    const [abandoned, recent] = ['.fetch-old', '.fetch-new'].map((name) => join(cache, 'data', name));
    for (const clone of [abandoned, recent]) mkdirSync(clone, { recursive: true });
    utimesSync(abandoned, 0, 0);
    await obtain(files);
    expect([abandoned, recent].map(existsSync)).toEqual([false, true]);
  });

  test('replaces a damaged copy in the cache', async () => {
    const { files } = upstream();
    const [path] = await obtain(files);
    writeFileSync(path, 'cut off');
    await obtain(files);
    expect(readFileSync(path, 'utf8')).toBe('first\nfile\n');
  });

  test('refuses a file of another hash, and keeps nothing of it', async () => {
    const file = { ...upstream().files[0], sha256: sha256('something else') };
    await expect(obtain([file])).rejects.toThrow(/has the SHA-256 hash/);
    expect(existsSync(cachedDataPath(file))).toBe(false);
  });

  test('says what to do when the source is out of reach', async () => {
    const { folder, files } = upstream();
    rmSync(join(folder, '.git'), { recursive: true });
    await expect(obtain(files)).rejects.toThrow(/cannot fetch set\/a.*gatewatch suites fetch.*GATEWATCH_DATA/s);
  });
});

describe('GATEWATCH_DATA', () => {
  test('is searched first, by file name and hash, past namesakes and circles of links', async () => {
    const { files } = upstream();
    const [first, second] = [scratchFolder(), scratchFolder()];
    writeFileSync(join(first, 'b.blif'), 'a namesake');
    symlinkSync(first, join(first, 'circle'), 'junction');
    mkdirSync(join(second, 'any/where'), { recursive: true });
    writeFileSync(join(second, 'any/where/b.blif'), CONTENT['deep/b.blif']);
    vi.stubEnv('GATEWATCH_OFFLINE', '1');
    vi.stubEnv('GATEWATCH_DATA', [first, second].join(delimiter));
    expect(await obtain([files[1]])).toEqual([join(second, 'any/where/b.blif')]);

    vi.stubEnv('GATEWATCH_DATA', [first, join(first, 'typo')].join(delimiter));
    await expect(obtain([files[1]])).rejects.toThrow(/OFFLINE is set.*typo, which is not a folder.*but other content/s);
  });

  test('holds every file of the manifests', (context) => {
    needData(context, 'benchmarks/hdl-benchmarks');
    expect(dataFiles().filter((file) => !localCopy(file))).toEqual([]);
    expect(dataFiles('mcnc')).toHaveLength(219);
  });
});

test('an unknown name is answered with the nearest', () => {
  expect(() => findData(['mcnc/c432.blif'])).toThrow('did you mean mcnc/C432.blif?');
});

test('a suite names a file by its repository and commit, and a wrong hash is refused', async () => {
  upstream();
  vi.stubEnv('GATEWATCH_OFFLINE', '');
  const folder = scratchFolder();
  const git = (...args) =>
    runTool('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.invalid', ...args], folder).trim();
  writeFileSync(join(folder, 'a.blif'), 'pinned\n');
  for (const args of [
    ['init', '-q'],
    ['add', '.'],
    ['commit', '-qm', 'pinned'],
  ])
    git(...args);
  const prepared = (more) => {
    const pinned = { url: pathToFileURL(folder).href, commit: git('rev-parse', 'HEAD'), path: 'a.blif', ...more };
    writeFileSync(join(folder, 'suite.json'), JSON.stringify({ cases: [{ name: 'a', git: pinned }] }));
    return prepareCases(loadSuite(join(folder, 'suite.json')));
  };
  expect(await prepared({})).toMatchObject([{ circuitHash: sha256('pinned\n') }]);
  await expect(prepared({ sha256: sha256('other') })).rejects.toThrow('hash');
});
