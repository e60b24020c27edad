FROM python:3.11-slim

# Kernels built for a generic processor stay valid on whichever machine runs the image.
ENV NUMBA_CACHE_DIR=/home/blocksale/kernels NUMBA_CPU_NAME=generic PIP_NO_CACHE_DIR=1

WORKDIR /src
COPY requirements.txt ./
RUN pip install -r requirements.txt
COPY . ./
RUN pip install --no-deps . && useradd --create-home --uid 10001 blocksale

USER 10001
WORKDIR /home/blocksale
RUN mkdir -m 700 data && echo 100 | blocksale solve - --quantity 1

VOLUME /home/blocksale/data
EXPOSE 8000
# A worker serves no HTTP, so it is healthy while it runs. The gateway's /readyz tells of the workers.
HEALTHCHECK --start-period=60s --interval=15s --timeout=5s \
  CMD grep -qzx worker /proc/1/cmdline \
  || python -c "import httpx; httpx.get('http://127.0.0.1:8000/readyz', trust_env=False).raise_for_status()"
ENTRYPOINT ["blocksale"]
CMD ["serve", "--host", "0.0.0.0", "--data-dir", "/home/blocksale/data"]
