// Loaded through NODE_OPTIONS. While the file FULL_DISK_LIST exists, a write below a folder that it lists stops halfway.
const fs = require('node:fs');
const { syncBuiltinESMExports } = require('node:module');

const { writeFileSync, existsSync, readFileSync } = fs;
const list = process.env.FULL_DISK_LIST;

fs.writeFileSync = (path, content, options) => {
  const folders = existsSync(list) ? JSON.parse(readFileSync(list, 'utf8')) : [];
  if (!folders.some((folder) => String(path).startsWith(folder))) return writeFileSync(path, content, options);
  writeFileSync(path, content.slice(0, content.length / 2), options);
  throw Object.assign(new Error('ENOSPC: no space left on device, write'), { code: 'ENOSPC', syscall: 'write' });
};
syncBuiltinESMExports();
