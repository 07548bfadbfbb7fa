// Prints, as JSON, what the add-on's parser makes of each example in the file that is named.

import { readFileSync } from "node:fs";

import { readReport } from "../../../clients/thunderbird/fields.js";

/** @type {{results: string[], contacts?: string[], believe?: string[]}[]} */
const examples = JSON.parse(readFileSync(process.argv[2], "utf8"));
const reports = examples.map((e) => readReport(e.results, e.contacts ?? [], e.believe ?? []));
console.log(JSON.stringify(reports));
