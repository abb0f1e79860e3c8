<?xml version="1.0" encoding="UTF-8"?>
<!-- The benchmark's baseline converter. It is a project of its own because it needs an older HAPI. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>au.bowerbird</groupId>
  <artifactId>baseline</artifactId>
  <version>1</version>
  <packaging>pom</packaging>

  <dependencies>
    <dependency>
      <groupId>io.github.linuxforhealth</groupId>
      <artifactId>hl7v2-fhir-converter</artifactId>
      <version>1.0.19</version>
    </dependency>
  </dependencies>
</project>
