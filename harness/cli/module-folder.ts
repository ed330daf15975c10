import { readdirSync } from 'node:fs';

/** The built modules directly in a folder, without their extension. */
export function moduleNames(folder: URL): string[] {
  return readdirSync(folder)
    .filter((file) => file.endsWith('.js'))
    .map((file) => file.slice(0, -'.js'.length))
    .sort();
}

export function importModule<Module>(folder: URL, name: string): Promise<Module> {
  return import(new URL(`${name}.js`, folder).href);
}
