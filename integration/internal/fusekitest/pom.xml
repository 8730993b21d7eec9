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

  <artifactId>lcr-fuseki-test-server</artifactId>
  <packaging>pom</packaging>
  <description>The class paths of the Fuseki servers that the integration tests start.</description>

  <properties>
    <suffix/>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.apache.jena</groupId>
      <artifactId>jena-fuseki-main</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.logging.log4j</groupId>
      <artifactId>log4j-slf4j2-impl</artifactId>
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
        <jena.version>6.2.0</jena.version>
      </properties>
    </profile>
    <!-- With one of the above. -->
    <profile>
      <id>text</id>
      <properties>
        <suffix>-wrappers</suffix>
      </properties>
      <dependencies>
        <dependency>
          <groupId>org.apache.jena</groupId>
          <artifactId>jena-text</artifactId>
          <version>${jena.version}</version>
        </dependency>
      </dependencies>
    </profile>
    <profile>
      <id>geosparql</id>
      <dependencies>
        <dependency>
          <groupId>org.apache.jena</groupId>
          <artifactId>jena-geosparql</artifactId>
          <version>${jena.version}</version>
        </dependency>
      </dependencies>
    </profile>
  </profiles>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <configuration>
          <outputFile>${project.build.directory}/${list}${suffix}.txt</outputFile>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
