# Minibase, built, with everything that its tests and labs need:
#   docker build -t minibase . && docker run --rm -it minibase
FROM debian:bookworm-slim
COPY . /minibase
WORKDIR /minibase
RUN ./bootstrap check
ENV PATH=/minibase/build:$PATH PKG_CONFIG_PATH=/minibase/build
CMD ["bash"]
