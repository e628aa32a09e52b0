import { type Environment, onWindows } from '../environment.ts';
import { msbuildText, projectXml } from './msbuild.ts';

/**
 * tspkg.targets: compiles and links a project's items with our toolchain. It keeps to what Mono's xbuild also runs,
 * and names files from the project's folder, whose own path then never meets a shell.
 */
export function tspkgTargets(environment: Environment): string {
  const quote = onWindows(environment) ? '&quot;' : '%27';
  const word = (text: string) => `${quote}${text}${quote}`;
  const each = (item: string, option = '') => `@(${item}->'${word(`${option}%(Identity)`)}', ' ')`;
  const object = (item: string) => `$(IntDir)%(${item}RelativeDir)%(${item}Filename)%(${item}Extension).o`;
  const compile = (item: string, command: string) => `
  <Target Name="Tspkg${item}" DependsOnTargets="TspkgPrepare" Condition="'@(${item})' != ''"
      Inputs="%(${item}.Identity);@(TspkgInput)" Outputs="${object(`${item}.`)}">
${listOf(item, 'PreprocessorDefinitions', 'TspkgDefine')}
${listOf(item, 'AdditionalIncludeDirectories', 'TspkgFolder')}
    <MakeDir Directories="$(IntDir)%(${item}.RelativeDir)"/>
    <Exec Condition="'%(${item}.ExcludedFromBuild)' != 'true'"
      Command="${command} ${each('TspkgDefine', '-D')} ${each('TspkgFolder', '-I')} ${word(`%(${item}.Identity)`)} -o ${word(object(`${item}.`))}"/>
  </Target>`;
  return projectXml([
    `  <PropertyGroup>
    <Configuration Condition="'$(Configuration)' == ''">Release</Configuration>
    <ConfigurationType Condition="'$(ConfigurationType)' == ''">Application</ConfigurationType>
    <OutDir Condition="'$(OutDir)' == ''">build/$(TspkgTarget)/$(Configuration)/</OutDir>
    <IntDir Condition="'$(IntDir)' == ''">$(OutDir)obj/$(MSBuildProjectName)/</IntDir>
    <TargetName Condition="'$(TargetName)' == ''">$(MSBuildProjectName)</TargetName>
    <TargetExt Condition="'$(TargetExt)' == '' and '$(ConfigurationType)' == 'StaticLibrary'">.a</TargetExt>
    <TargetExt Condition="'$(TargetExt)' == '' and '$(ConfigurationType)' == 'DynamicLibrary'">$(TspkgSharedExtension)</TargetExt>
    <TargetExt Condition="'$(TargetExt)' == ''">$(TspkgProgramExtension)</TargetExt>
    <TspkgOutput>$(OutDir)$(TargetName)$(TargetExt)</TspkgOutput>
    <TspkgMode>${msbuildText(environment.profile.level)}</TspkgMode>
    <TspkgMode Condition="'$(Configuration)' == 'Debug'">-g</TspkgMode>
    <TspkgLinkMode Condition="'$(ConfigurationType)' == 'DynamicLibrary'">-shared</TspkgLinkMode>
  </PropertyGroup>

  <Target Name="Build" DependsOnTargets="TspkgLink"/>
  <Target Name="Rebuild" DependsOnTargets="Clean;Build"/>
  <Target Name="Clean">
    <Delete Files="$(TspkgOutput);@(ClCompile->'${object('')}');@(ResourceCompile->'${object('')}')"/>
  </Target>

  <!-- The settings file changes with the environment, the options and the list of sources, and all depends on it. -->
  <Target Name="TspkgPrepare">
    <MakeDir Directories="$(OutDir);$(IntDir)"/>
    <ItemGroup>
      <TspkgSetting Include="$(TspkgRoot);$(TspkgMode) $(TspkgCompileOptions);link $(TspkgLinkOptions);@(ClCompile)"/>
      <TspkgInput Include="$(IntDir)settings;$(MSBuildProjectFile);@(ClInclude);**/*.h;**/*.hpp" Exclude=".*/**"/>
    </ItemGroup>
    <ReadLinesFromFile File="$(IntDir)settings"><Output TaskParameter="Lines" ItemName="TspkgLastSetting"/></ReadLinesFromFile>
    <WriteLinesToFile Condition="'@(TspkgSetting)' != '@(TspkgLastSetting)'" File="$(IntDir)settings" Lines="@(TspkgSetting)" Overwrite="true"/>
  </Target>`,
    compile('ClCompile', '$(TspkgCC) -c $(TspkgMode) $(TspkgCFlags) $(TspkgCompileOptions)'),
    compile('ResourceCompile', '$(TspkgRC) -O coff'),
    `
  <Target Name="TspkgObjects" DependsOnTargets="TspkgClCompile;TspkgResourceCompile">
    <ItemGroup>
      <TspkgObject Include="@(ClCompile->'${object('')}')" Condition="'%(ClCompile.ExcludedFromBuild)' != 'true'"/>
      <TspkgObject Include="@(ResourceCompile->'${object('')}')" Condition="'%(ResourceCompile.ExcludedFromBuild)' != 'true'"/>
    </ItemGroup>
    <PropertyGroup>
      <TspkgLinker>$(TspkgCC)</TspkgLinker>
    </PropertyGroup>
    <CreateProperty Value="$(TspkgCXX)" Condition="'%(ClCompile.Extension)' == '.cpp' or '%(ClCompile.Extension)' == '.cc' or '%(ClCompile.Extension)' == '.cxx'">
      <Output TaskParameter="Value" PropertyName="TspkgLinker"/>
    </CreateProperty>
  </Target>

  <Target Name="TspkgLink" DependsOnTargets="TspkgObjects" Inputs="@(TspkgObject)" Outputs="$(TspkgOutput)">
    <Delete Files="$(TspkgOutput)"/>
    <Exec Condition="'$(ConfigurationType)' == 'StaticLibrary'" Command="$(TspkgAR) rcs ${word('$(TspkgOutput)')} ${each('TspkgObject')}"/>
    <Exec Condition="'$(ConfigurationType)' != 'StaticLibrary'"
      Command="$(TspkgLinker) $(TspkgLinkMode) ${each('TspkgObject')} $(TspkgLdFlags) $(TspkgLinkOptions) $(TspkgLibs) -o ${word('$(TspkgOutput)')}"/>
  </Target>`,
  ]);
}

/**
 * Splits the current item's metadata into the items `list`. xbuild splits only a property, keeps items from one batch
 * to the next, and leaves a reference to the inherited value as it is written.
 */
function listOf(item: string, metadata: string, list: string): string {
  return `    <CreateProperty Value="%(${item}.${metadata});"><Output TaskParameter="Value" PropertyName="TspkgList"/></CreateProperty>
    <ItemGroup>
      <${list} Remove="@(${list})"/>
      <${list} Include="$(TspkgList)"/>
      <${list} Remove="%25(${metadata})"/>
    </ItemGroup>`;
}
