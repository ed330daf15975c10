/** The process behind `clearIfKilled`: `node reaper.js LEDGER`. It gets the ledger's lines through its pipe too. */
import { text } from 'node:stream/consumers';
import { removeIfPossible } from '../../records/folders.ts';
import { clearAway, leftoversIn } from './ledger.ts';

clearAway(leftoversIn(await text(process.stdin)));
removeIfPossible(process.argv[2]);
