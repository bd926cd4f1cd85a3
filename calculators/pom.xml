<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.volgrid</groupId>
    <artifactId>volgrid</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>volgrid-calculators</artifactId>
  <description>The index methods and the single-threaded engine. No I/O, no clock, no Akka.</description>

  <properties>
    <!-- These tests calculate for long enough. -->
    <volgrid.testCompilerLevel>4</volgrid.testCompilerLevel>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-math3</artifactId>
      <!-- Held: another version's Erf could change stored values. -->
      <version>3.6.1</version>
    </dependency>
    <dependency>
      <groupId>com.opengamma.strata</groupId>
      <artifactId>strata-pricer</artifactId>
      <version>2.12.73</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <executions>
          <execution>
            <goals>
              <goal>test-jar</goal>
            </goals>
            <configuration>
              <includes>
                <include>io/volgrid/testing/**</include>
              </includes>
              <!-- Made even when tests are not compiled, because other modules depend on it. -->
              <skip>false</skip>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- Compares the supported library with the last release, which it compiles from git history. -->
    <profile>
      <id>checks</id>
      <activation>
        <property>
          <name>!quick</name>
        </property>
      </activation>
      <properties>
        <released.folder>${project.build.directory}/released</released.folder>
      </properties>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-antrun-plugin</artifactId>
            <version>3.2.0</version>
            <executions>
              <execution>
                <id>build-release</id>
                <phase>verify</phase>
                <goals>
                  <goal>run</goal>
                </goals>
                <configuration>
                  <exportAntProperties>true</exportAntProperties>
                  <target xmlns:if="ant:if" xmlns:unless="ant:unless">
                    <delete dir="${released.folder}"/>
                    <mkdir dir="${released.folder}/classes"/>
                    <exec executable="git" dir="${project.basedir}/.." failifexecutionfails="false"
                          resultproperty="git.status" errorproperty="git.error">
                      <arg value="archive"/>
                      <arg value="--output=${released.folder}/sources.tar"/>
                      <arg value="${volgrid.releasedCommit}"/>
                      <arg value="calculators/src/main/java"/>
                    </exec>
                    <condition property="japicmp.skip" else="false">
                      <not>
                        <equals arg1="${git.status}" arg2="0"/>
                      </not>
                    </condition>
                    <echo level="warning" if:true="${japicmp.skip}"
                          message="Skipping the comparison with the released library: it needs git, and commit ${volgrid.releasedCommit}."/>
                    <sequential unless:true="${japicmp.skip}">
                      <untar src="${released.folder}/sources.tar" dest="${released.folder}"/>
                      <javac srcdir="${released.folder}/calculators" destdir="${released.folder}/classes" release="17"
                             classpathref="maven.compile.classpath" encoding="UTF-8" includeantruntime="false"/>
                      <jar destfile="${released.folder}/calculators.jar" basedir="${released.folder}/classes"/>
                      <delete dir="${released.folder}/calculators"/>
                    </sequential>
                  </target>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <groupId>com.github.siom79.japicmp</groupId>
            <artifactId>japicmp-maven-plugin</artifactId>
            <version>0.27.0</version>
            <configuration>
              <oldVersion>
                <file>
                  <path>${released.folder}/calculators.jar</path>
                </file>
              </oldVersion>
              <parameter>
                <includes>
                  <include>io.volgrid.calculators.derived</include>
                  <include>io.volgrid.calculators.engine</include>
                  <include>io.volgrid.calculators.model</include>
                  <!-- The whole class: naming one method would leave all other methods unchecked. -->
                  <include>io.volgrid.calculators.Methods</include>
                </includes>
                <onlyModified>true</onlyModified>
                <breakBuildOnBinaryIncompatibleModifications>true</breakBuildOnBinaryIncompatibleModifications>
                <breakBuildOnSourceIncompatibleModifications>true</breakBuildOnSourceIncompatibleModifications>
              </parameter>
            </configuration>
            <executions>
              <execution>
                <phase>verify</phase>
                <goals>
                  <goal>cmp</goal>
                </goals>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
