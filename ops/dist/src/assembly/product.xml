<?xml version="1.0" encoding="UTF-8"?>
<!-- What both archives hold. -->
<component xmlns="http://maven.apache.org/ASSEMBLY-COMPONENT/2.2.0">
  <files>
    <file>
      <source>src/bin/volgrid</source>
      <outputDirectory>bin</outputDirectory>
      <fileMode>0755</fileMode>
    </file>
    <file>
      <source>src/bin/volgrid.bat</source>
      <outputDirectory>bin</outputDirectory>
      <fileMode>0644</fileMode>
    </file>
    <file>
      <source>../jvm.sh</source>
      <outputDirectory>lib</outputDirectory>
      <fileMode>0644</fileMode>
    </file>
  </files>

  <fileSets>
    <!-- At the same paths as in the checkout, so that the manual's links and commands hold. -->
    <fileSet>
      <directory>${project.basedir}/../..</directory>
      <outputDirectory/>
      <includes>
        <include>README.md</include>
        <include>LICENSE</include>
        <include>docs/**</include>
        <include>k8s/**</include>
        <include>ops/monitoring/**</include>
      </includes>
      <excludes>
        <exclude>**/*.key</exclude>
      </excludes>
    </fileSet>
    <fileSet>
      <directory>${project.build.directory}/dist</directory>
      <outputDirectory/>
      <includes>
        <include>**/*.bash</include>
        <include>**/THIRD-PARTY.txt</include>
        <include>**/*LICEN*</include>
        <include>**/*NOTICE*</include>
        <include>**/COPYING*</include>
      </includes>
      <fileMode>0644</fileMode>
    </fileSet>
  </fileSets>

  <dependencySets>
    <dependencySet>
      <outputDirectory>lib</outputDirectory>
      <useProjectArtifact>false</useProjectArtifact>
      <fileMode>0644</fileMode>
      <excludes>
        <!-- Only the compiler reads these annotations. -->
        <exclude>org.jspecify:jspecify</exclude>
        <!-- The lab and what it alone needs. full.xml includes the same list. -->
        <exclude>io.volgrid:volgrid-lab</exclude>
        <exclude>io.zonky.test*:*</exclude>
        <exclude>org.apache.commons:commons-compress</exclude>
        <exclude>org.apache.commons:commons-lang3</exclude>
        <exclude>commons-codec:*</exclude>
        <exclude>commons-io:*</exclude>
        <exclude>org.tukaani:*</exclude>
      </excludes>
    </dependencySet>
  </dependencySets>
</component>
