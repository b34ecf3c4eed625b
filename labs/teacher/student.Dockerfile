# The tools of this lab, as on the machine that grades it. Your files stay in this folder:
#   docker build -t lab-@LAB@ .
#   docker run --rm -it -v "$PWD":/lab lab-@LAB@ make check
FROM debian:bookworm-slim
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends gdb @PACKAGES@ \
    && rm -rf /var/lib/apt/lists/*
WORKDIR /lab
CMD ["bash"]
