# Two images from one file, built from the repository's root:
#   --target pattern    the pattern service
#   --target tasklist   the task-list service; also Dask's scheduler and workers, and the command line
# BASE is any Debian-like image with Python 3.11 or later, its venv module and CA certificates.
ARG BASE=python:3.11-slim-bookworm
# A builder with no layer cache can build the shared stage once, and name that image here.
ARG RUNTIME=runtime

FROM ${BASE} AS build
ENV PIP_CERT=/etc/ssl/certs/ca-certificates.crt
WORKDIR /src
COPY pyproject.toml constraints.txt README.md ./
COPY protos protos
COPY client client
COPY service_kit service_kit
COPY pattern_service pattern_service
COPY tasklist_service tasklist_service
# Numba and Python drop what they compiled if a source file's time changes, and image layers round times.
RUN python3 -m venv /opt/fairrota \
    && /opt/fairrota/bin/pip install --no-cache-dir --no-compile --constraint constraints.txt ".[cluster,tracing]" \
    && find /opt/fairrota -name "*.py" -exec touch --date=2000-01-01 {} + \
    && /opt/fairrota/bin/python -m compileall -q -j 0 /opt/fairrota/lib

FROM ${BASE} AS runtime
# Kernels compiled for a generic processor load on any node, whichever machine built them.
ENV PATH=/opt/fairrota/bin:/usr/local/bin:/usr/sbin:/usr/bin:/bin \
    NUMBA_CPU_NAME=generic \
    NUMBA_CACHE_DIR=/tmp/kernels \
    FAIRROTA_HEALTH_LISTEN=127.0.0.1:50050
# Dask's profiler and its 20 ms clock would take a few per cent of every core.
ENV DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED=False \
    DASK_DISTRIBUTED__ADMIN__TICK__INTERVAL=500ms
RUN useradd --uid 10001 --no-create-home --home-dir /tmp fairrota \
    && install --directory --owner fairrota /opt/kernels
COPY --from=build /opt/fairrota /opt/fairrota
COPY deploy/entrypoint.sh /opt/entrypoint.sh
USER 10001
WORKDIR /tmp
ENTRYPOINT ["/bin/sh", "/opt/entrypoint.sh"]

FROM ${RUNTIME} AS pattern
RUN NUMBA_CACHE_DIR=/opt/kernels python -m pattern_service --warm-up
ENV FAIRROTA_LISTEN=0.0.0.0:50051
EXPOSE 50051
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s CMD ["python", "-m", "service_kit.probe"]
CMD ["python", "-m", "pattern_service"]

FROM ${RUNTIME} AS tasklist
RUN NUMBA_CACHE_DIR=/opt/kernels python -m tasklist_service --warm-up
ENV FAIRROTA_LISTEN=0.0.0.0:50052
EXPOSE 50052
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s CMD ["python", "-m", "service_kit.probe"]
CMD ["python", "-m", "tasklist_service"]
