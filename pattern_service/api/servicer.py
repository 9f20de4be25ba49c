"""The pattern service's RPCs."""

import time
from collections.abc import Generator, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import islice

import grpc
from google.protobuf.duration_pb2 import Duration

from fairrota.v1 import candidate_pb2, pattern_service_pb2_grpc
from fairrota.v1 import pattern_service_pb2 as pb
from pattern_service.api.finding import find_rotations
from pattern_service.api.requests import read_problem, read_rotation, read_seconds
from pattern_service.api.results import analysis_message, end_message, figures_message
from pattern_service.api.stream import MessageStream, queued
from pattern_service.model.breaches import breaches
from pattern_service.model.figures import measure
from pattern_service.model.results import End
from pattern_service.solver.analysis import analyze
from pattern_service.solver.watch import Watch
from service_kit.calls import Calls, cancellation
from service_kit.errors import ShuttingDown
from service_kit.fields import inside, require

PROGRESS_SECONDS = 1.0
DEFAULT_PAGE = 10
LARGEST_PAGE = 1_000
PAGE_BYTES = 2_000_000
MOST_BREACHES = 10_000

Response = pb.StreamRotationsResponse


class PatternServicer(pattern_service_pb2_grpc.PatternServiceServicer):
    def __init__(self, calls: Calls) -> None:
        self._calls = calls

    def AnalyzeProblem(
        self, request: pb.AnalyzeProblemRequest, context: grpc.ServicerContext
    ) -> pb.AnalyzeProblemResponse:
        with self._calls.solving(context, search=True) as cancelled:
            with inside("problem"):
                problem = read_problem(request.problem)
            result = analyze(problem, Watch(cancelled, read_seconds(request.time_limit)))
        if isinstance(result, End):
            return pb.AnalyzeProblemResponse(
                analysis=analysis_message(problem, None), end=end_message(result)
            )
        return pb.AnalyzeProblemResponse(analysis=analysis_message(problem, result))

    def StreamRotations(
        self, request_iterator: Iterator[pb.StreamRotationsRequest], context: grpc.ServicerContext
    ) -> Iterator[Response]:
        inbox = self._calls.inbox(request_iterator, context)
        watch = Watch(cancellation(context))
        first = inbox.get() or pb.StreamRotationsRequest()
        require(first.HasField("start"), "start", "the first message must give the problem")
        start = first.start
        with self._calls.in_turn(context, search=False) as places:
            yield from map(queued, places)
            stream = MessageStream(start.problem, start.options, start.resume_token, "resume_token", watch)
        with ThreadPoolExecutor(1, "rotations") as worker:
            for request in inbox:
                require(request.HasField("next"), "next", "after the first, every message must ask for more")
                require(request.next.count >= 0, "next.count", "must not be negative")
                goes_on = yield from self._answer(request.next.count or 1, stream, worker, context)
                if not goes_on:
                    return

    def ListRotations(
        self, request: pb.ListRotationsRequest, context: grpc.ServicerContext
    ) -> pb.ListRotationsResponse:
        require(request.page_size >= 0, "page_size", "must not be negative")
        wanted = min(request.page_size or DEFAULT_PAGE, LARGEST_PAGE)
        page = pb.ListRotationsResponse()
        size = 0
        with self._calls.solving(context, search=True) as cancelled:
            watch = Watch(cancelled)
            stream = MessageStream(request.problem, request.options, request.page_token, "page_token", watch)
            stream.start_waiting()
            for message in stream:
                if message.HasField("end"):
                    page.end.CopyFrom(message.end)
                elif message.HasField("candidate"):
                    page.candidates.append(message.candidate)
                elif message.HasField("rejection"):
                    page.rejections.append(message.rejection)
                size += message.ByteSize()
                if len(page.candidates) == wanted or size > PAGE_BYTES:
                    break
        page.next_page_token = page.end.resume_token if page.HasField("end") else stream.token
        return page

    def FindRotations(
        self, request: pb.FindRotationsRequest, context: grpc.ServicerContext
    ) -> Iterator[pb.FindRotationsResponse]:
        watch = Watch(cancellation(context))
        started = time.monotonic()
        with (
            self._calls.in_turn(context, search=False) as places,
            ThreadPoolExecutor(1, "rotations") as worker,
        ):
            for place in places:
                yield pb.FindRotationsResponse(progress=pb.RotationProgress(place_in_queue=place))
            work = worker.submit(find_rotations, request, watch)
            while not wait([work], PROGRESS_SECONDS).done:
                elapsed = Duration(seconds=round(time.monotonic() - started))
                yield pb.FindRotationsResponse(
                    progress=pb.RotationProgress(elapsed=elapsed, activity=watch.activity)
                )
        yield pb.FindRotationsResponse(found=work.result())

    def CheckRotation(
        self, request: pb.CheckRotationRequest, context: grpc.ServicerContext
    ) -> pb.CheckRotationResponse:
        with self._calls.solving(context) as cancelled:
            with inside("problem"):
                problem = read_problem(request.problem)
            with inside("rotation"):
                rotation = read_rotation(request.rotation)
            check = Watch(cancelled).check
            found = islice(breaches(problem, rotation, check), MOST_BREACHES)
            return pb.CheckRotationResponse(
                breaches=[candidate_pb2.Breach(**breach._asdict()) for breach in found],
                figures=figures_message(rotation, measure(problem, rotation, check)),
            )

    def _answer(
        self, wanted: int, stream: MessageStream, worker: ThreadPoolExecutor, context: grpc.ServicerContext
    ) -> Generator[Response, None, bool]:
        """Send `wanted` candidates and what comes between them, and return whether the stream goes on.

        The worker computes while this thread sends progress, or the candidate before. It holds a solve
        slot only while it computes, so a caller who reads slowly holds none.
        """

        def compute() -> list[Response]:
            if self._calls.draining.is_set():
                raise ShuttingDown
            with self._calls.in_turn(context) as places:
                stream.wait_in_queue(places)
                return stream.up_to_a_candidate()

        stream.start_waiting()
        work = worker.submit(compute)
        while wanted:
            while not wait([work], PROGRESS_SECONDS).done:
                yield stream.progress()
            batch = work.result()
            if batch[-1].HasField("end"):
                yield from batch
                return False
            if batch[-1].HasField("candidate"):
                wanted -= 1
                stream.start_waiting()
            if wanted:
                work = worker.submit(compute)
            yield from batch
        return True
