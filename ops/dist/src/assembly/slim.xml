<?xml version="1.0" encoding="UTF-8"?>
<!-- The product without the lab, for the image. -->
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>slim</id>
  <formats>
    <format>tar.gz</format>
  </formats>
  <componentDescriptors>
    <componentDescriptor>product.xml</componentDescriptor>
  </componentDescriptors>
</assembly>
