<?xml version="1.0"?>
<robot name="arm" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <link name="hand">
    <inertial>
      <origin xyz="1 0 0"/>
      <mass value="1"/>
      <inertia ixx="0.1" ixy="0" ixz="0" iyy="0.2" iyz="0" izz="0.25"/>
    </inertial>
    <collision><geometry><sphere radius="0.1"/></geometry></collision>
  </link>
  <link name="base">
    <inertial>
      <mass value="3"/>
      <inertia ixx="1" ixy="0" ixz="-0.1" iyy="1" iyz="0" izz="1"/>
    </inertial>
  </link>
  <link name="elbow"/>
  <joint name="shoulder" type="continuous">
    <origin xyz="0 1 0" rpy="0 0 1.5707963267948966"/>
    <parent link="base"/>
    <child link="elbow"/>
  </joint>
  <joint name="wrist" type="fixed">
    <origin xyz="2 0 0"/>
    <parent link="elbow"/>
    <child link="hand"/>
  </joint>
  <gazebo>
    <plugin filename="gz-sim-hydrodynamics-system" name="gz::sim::systems::Hydrodynamics">
      <link_name>base</link_name>
      <xU>-1</xU>
      <xUabsU>-2</xUabsU>
      <xV>0.5</xV>
      <yUV>-3</yUV>
      <nUabsV>4</nUabsV>
      <zWW>-5</zWW>
      <yDotV>-7</yDotV>
      <default_current>0.5 0 0</default_current>
    </plugin>
  </gazebo>
</robot>
