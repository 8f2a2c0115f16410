import { parentPort } from "node:worker_threads";
import { expose } from "comlink";
import { Runner } from "../runtime/runner.js";
import { endpointOf } from "./endpoint.js";

if (parentPort) expose(new Runner(), endpointOf(parentPort));
