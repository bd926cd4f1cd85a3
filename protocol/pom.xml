<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.volgrid</groupId>
    <artifactId>volgrid</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>volgrid-protocol</artifactId>
  <description>Ticks and values as text, file readers, venue formats, cluster messages and stored formats.</description>

  <properties>
    <!-- These tests calculate for long enough. -->
    <volgrid.testCompilerLevel>4</volgrid.testCompilerLevel>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.volgrid</groupId>
      <artifactId>volgrid-calculators</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.dataformat</groupId>
      <artifactId>jackson-dataformat-cbor</artifactId>
    </dependency>
    <dependency>
      <groupId>com.typesafe</groupId>
      <artifactId>config</artifactId>
    </dependency>
    <dependency>
      <groupId>io.volgrid</groupId>
      <artifactId>volgrid-calculators</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
