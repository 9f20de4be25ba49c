"""A caller that knows only gRPC and JSON: PATTERN_ADDRESS TASKLIST_ADDRESS [DESCRIPTOR_SET].

Plans five duties, and prints the result's status and every cell of the roster.
"""

import sys
from pathlib import Path

import grpc
from google.protobuf import descriptor_pb2, descriptor_pool, json_format, message_factory
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import ProtoReflectionDescriptorDatabase


def contract(channel):
    if len(sys.argv) < 4:
        return descriptor_pool.DescriptorPool(ProtoReflectionDescriptorDatabase(channel))
    pool = descriptor_pool.DescriptorPool()
    for file in descriptor_pb2.FileDescriptorSet.FromString(Path(sys.argv[3]).read_bytes()).file:
        pool.Add(file)
    return pool


def call(address, service, name, request):
    with grpc.insecure_channel(address) as channel:
        method = contract(channel).FindServiceByName(service).methods_by_name[name]
        asks, answers = map(message_factory.GetMessageClass, (method.input_type, method.output_type))
        rpc = channel.unary_stream(f"/{service}/{name}", asks.SerializeToString, answers.FromString)
        return [json_format.MessageToDict(answer) for answer in rpc(json_format.ParseDict(request, asks()))]


problem = {
    "demand": [{"shift": "day", "drivers": [5] * 7}],
    "patterns": {"rule": "PATTERN_RULE_TWO_DAYS_OFF"},
}
(page,) = call(
    sys.argv[1], "fairrota.v1.PatternService", "ListRotations", {"problem": problem, "pageSize": 1}
)

duties = [{"id": f"D{n}", "days": [1, 2, 3, 4, 5, 6, 7], "paidMinutes": 420 + 15 * n} for n in range(5)]
request = {
    "problem": {"rotation": page["candidates"][0]["rotation"], "duties": duties},
    "style": "LIST_STYLE_ROTATING",
    "search": {"iterations": 1},
}
answers = call(sys.argv[2], "fairrota.v1.TaskListService", "BuildTaskLists", request)
drivers = [driver for answer in answers for driver in answer.get("rosterChunk", {}).get("drivers", [])]
print(
    answers[-1]["summary"]["status"],
    *(cell for one in drivers for week in one["weeks"] for cell in week["days"]),
)
