<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.github.lcr-adapter</groupId>
    <artifactId>lcr-parent</artifactId>
    <version>0.1.0-SNAPSHOT</version>
    <relativePath>../../../pom.xml</relativePath>
  </parent>

  <artifactId>lcr-neo4j-test-server</artifactId>
  <packaging>pom</packaging>
  <description>The class paths of the Neo4j servers that the integration tests start.</description>

  <dependencies>
    <dependency>
      <groupId>org.neo4j</groupId>
      <artifactId>neo4j</artifactId>
    </dependency>
  </dependencies>

  <profiles>
    <profile>
      <id>oldest</id>
      <properties>
        <list>oldest</list>
      </properties>
    </profile>
    <profile>
      <id>newest</id>
      <properties>
        <list>newest</list>
        <neo4j.version>2026.08.1</neo4j.version>
      </properties>
    </profile>
  </profiles>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <configuration>
          <outputFile>${project.build.directory}/${list}.txt</outputFile>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
