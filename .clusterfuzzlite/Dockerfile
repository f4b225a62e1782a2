FROM gcr.io/oss-fuzz-base/base-builder:v1
RUN apt-get update && apt-get install -y libjansson-dev zlib1g-dev liblzma-dev libbz2-dev libzstd-dev
COPY . $SRC/bootproof
WORKDIR $SRC/bootproof
COPY .clusterfuzzlite/build.sh $SRC/
