<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.kindred</groupId>
    <artifactId>kindred</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>kindred-client-tests</artifactId>
  <packaging>pom</packaging>
  <description>Other projects' clients against a Kindred process. Their libraries clash, so each has a module.</description>

  <modules>
    <module>harness</module>
    <module>elasticsearch-java</module>
    <module>high-level-client</module>
    <module>spring-data-elasticsearch</module>
    <module>spring-data-opensearch</module>
    <module>easy-es</module>
    <module>javascript</module>
  </modules>

  <properties>
    <maven.install.skip>true</maven.install.skip>
    <spring-boot.version>3.5.16</spring-boot.version>
    <!-- No module here depends on Kindred's jars. They are built first because the profile adds these modules last. -->
    <kindred.cli>${maven.multiModuleProjectDirectory}/cli/target</kindred.cli>
    <kindred.classpath>${kindred.cli}/classes${path.separator}${kindred.cli}/lib/*</kindred.classpath>
  </properties>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <executions>
          <execution>
            <goals>
              <goal>integration-test</goal>
              <goal>verify</goal>
            </goals>
            <configuration>
              <systemPropertyVariables>
                <kindred.classpath>${kindred.classpath}</kindred.classpath>
              </systemPropertyVariables>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
