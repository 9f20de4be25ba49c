// The two services, made from the protos alone, and calls that outlive a replica.
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import grpc from "@grpc/grpc-js";
import protoLoader from "@grpc/proto-loader";

const PROTOS = new URL("../../protos/", import.meta.url);

// With these options a message is a plain object, and nearly its own protobuf JSON.
const definitions = protoLoader.loadSync("fairrota/v1/tasklist_service.proto", {
  includeDirs: [fileURLToPath(PROTOS)],
  keepCase: true,
  enums: String,
  longs: String,
  json: true,
});
const { PatternService, TaskListService } = grpc.loadPackageDefinition(definitions).fairrota.v1;

// Do not add `grpc.keepalive_time_ms`. With it, grpc-js drops the calls under way when a server retires
// their connection, as ours do every five minutes (grpc-node issue 3068). Without pings, only a deadline ends a call
// to a machine that has vanished.
const CHANNEL = {
  "grpc.service_config": readFileSync(new URL("fairrota/service_config.json", PROTOS), "utf8"),
  "grpc.max_receive_message_length": 64 * 2 ** 20,
  "grpc.dns_min_time_between_resolutions_ms": 1000,
};
const PASSING_FAULTS = [grpc.status.UNAVAILABLE, grpc.status.RESOURCE_EXHAUSTED];
const MOST_RETRIES = 4;

export const ADDRESS_OPTIONS = {
  "pattern-service": { type: "string", default: "127.0.0.1:50051" },
  "tasklist-service": { type: "string", default: "127.0.0.1:50052" },
};

export function connect(patternAddress, listAddress, credentials = grpc.credentials.createInsecure()) {
  return {
    patterns: new PatternService(patternAddress, credentials, CHANNEL),
    lists: new TaskListService(listAddress, credentials, CHANNEL),
  };
}

/**
 * The services keep nothing between calls, so any call may be made again, on any replica. The service config
 * retries a call that has had no answer; this also repeats one that broke halfway.
 */
export async function patiently(call) {
  for (let retries = 0; ; retries++) {
    try {
      return await call();
    } catch (error) {
      if (!PASSING_FAULTS.includes(error.code) || retries === MOST_RETRIES) throw error;
      await sleep(Math.min(100 * 2 ** retries, 2000));
    }
  }
}
