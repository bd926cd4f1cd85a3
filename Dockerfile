# docker build -t volgrid:0.1.0 .

FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /source
COPY . .
RUN --mount=type=cache,target=/root/.m2 mvn -B --no-transfer-progress -Dquick -Parchive -Dmaven.test.skip package \
    && mkdir /opt/volgrid \
    && tar -xzf ops/dist/target/volgrid-*-slim.tar.gz -C /opt/volgrid --strip-components=1

FROM eclipse-temurin:17-jre
COPY --from=build /opt/volgrid /opt/volgrid
RUN ln -s /opt/volgrid/bin/volgrid /usr/local/bin/volgrid \
    && install -d -o 1000 -g 1000 /var/lib/volgrid
USER 1000:1000
# With no database given, the embedded one goes in this folder.
WORKDIR /var/lib/volgrid
# On this address a node refuses to start until it is given VOLGRID_TOKEN.
ENV VOLGRID_HOST=0.0.0.0 \
    VOLGRID_JAVA_OPTIONS=-XX:MaxRAMPercentage=60
EXPOSE 8080
ENTRYPOINT ["volgrid"]
CMD ["serve"]
